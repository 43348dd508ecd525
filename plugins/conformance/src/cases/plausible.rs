//! What must hold of any modem's answers, when the truth about it is not known.

use ril_wit::RequestKind::*;
use ril_wit::card::{ApplicationState, CardState};
use ril_wit::registration::RegistrationState;
use ril_wit::{Errno, RadioState, TypedRequest, requests};

use crate::bench::{Host, get_imsi};
use crate::case::{Case, case};
use crate::finding::{Check, digits, ensure, same};
use crate::truth;

pub fn cases() -> Vec<Case> {
    vec![
        case("plausible.imei")
            .rule("The IMEI ends with its check digit or the spare 0 (TS 23.003 annex B).")
            .run_on_any_modem(async |host| {
                let imei = host.send(requests::GetImei).await?;
                digits("the IMEI", &imei, 15..=15)?;
                same(
                    "whether the check digit fits",
                    passes_luhn(&imei) || imei.ends_with('0'),
                    true,
                )
            }),
        case("plausible.identity")
            .rule(
                "`device-identity` agrees with `get-imei`, and a software version has two digits.",
            )
            .needs(&[DeviceIdentity])
            .run_on_any_modem(async |host| {
                let (device, imei) = (
                    host.send(requests::DeviceIdentity).await?,
                    host.send(requests::GetImei).await?,
                );
                same("whether the two IMEIs are the same", device.imei == Some(imei), true)?;
                device.imeisv.map_or(Ok(()), |it| digits("the software version", &it, 2..=2))
            }),
        case("plausible.firmware")
            .rule("`baseband-version` is text, without a command's prefix or line ends.")
            .needs(&[BasebandVersion])
            .run_on_any_modem(async |host| {
                let it = host.send(requests::BasebandVersion).await?;
                let bare = !it.is_empty() && !it.starts_with("+CGMR") && it.trim() == it;
                ensure("the firmware", &it, "its name alone", bare)
            }),
        case("plausible.card")
            .rule("A card that is present has an application in use, and an absent one has none.")
            .run_on_any_modem(async |host| {
                let status = host.send(requests::GetSimStatus).await?;
                let count = status.applications.len();
                let most = if status.state == CardState::Absent { 0 } else { 8 };
                ensure("the applications", count, format_args!("at most {most}"), count <= most)?;
                if count > 0 && status.cdma_application.is_none() {
                    truth::application_in_use(&status)?;
                }
                status.iccid.map_or(Ok(()), |iccid| {
                    ensure(
                        "the ICCID's length",
                        iccid.len(),
                        "18 to 22",
                        (18..=22).contains(&iccid.len()),
                    )
                })
            }),
        case("plausible.imsi")
            .rule("A ready card has an IMSI of 6 to 15 digits, and any other has none.")
            .needs(&[GetImsi])
            .run_on_any_modem(async |host| {
                let status = host.send(requests::GetSimStatus).await?;
                match truth::application_in_use(&status).map(|it| it.state) {
                    Ok(ApplicationState::Ready) => {
                        digits("the IMSI", &host.send(get_imsi()).await?, 6..=15)
                    }
                    _ if status.state == CardState::Absent => {
                        host.fails_with(get_imsi(), &[Errno::SimAbsent]).await.map(drop)
                    }
                    // It may become ready at any moment.
                    Ok(ApplicationState::Detected) => Ok(()),
                    _ => host.is_refused(get_imsi()).await,
                }
            }),
        case("plausible.operator")
            .rule(
                "A modem that is registered names its network, with three digits and two or three.",
            )
            .needs(&[VoiceRegistrationState, Operator])
            .run_on_any_modem(async |host| {
                let Some(voice) = if_on(host, requests::VoiceRegistrationState).await? else {
                    return Ok(());
                };
                let Some(plmn) = host.send(requests::Operator).await?.plmn else {
                    let registered = voice.state == RegistrationState::Registered;
                    return same("whether it is registered, with no operator", registered, false);
                };
                digits("the MCC", &plmn.mcc, 3..=3)?;
                digits("the MNC", &plmn.mnc, 2..=3)
            }),
        case("plausible.data-registration")
            .rule(
                "An area has at most 24 bits, a cell at most 36, and only a registered modem \
                 roams.",
            )
            .needs(&[DataRegistrationState])
            .run_on_any_modem(async |host| {
                let Some(it) = if_on(host, requests::DataRegistrationState).await? else {
                    return Ok(());
                };
                same("whether the area fits", it.area.is_none_or(|area| area >> 24 == 0), true)?;
                same("whether the cell fits", it.cell.is_none_or(|cell| cell >> 36 == 0), true)?;
                let registered =
                    matches!(it.state, RegistrationState::Registered | RegistrationState::SmsOnly);
                ensure("the state while roaming", it.state, "registered", registered || !it.roaming)
            }),
        case("plausible.signal")
            .rule("Levels are negative dBm, with no stand-in for unknown such as 99 or 0.")
            .needs(&[SignalStrength])
            .run_on_any_modem(async |host| {
                let it = if_on(host, requests::SignalStrength).await?.unwrap_or_default();
                let levels = [
                    it.rssi_dbm,
                    it.gsm.and_then(|gsm| gsm.rssi_dbm),
                    it.wcdma.and_then(|wcdma| wcdma.rscp_dbm),
                    it.lte.and_then(|lte| lte.rsrp_dbm),
                    it.nr.and_then(|nr| nr.rsrp_dbm),
                ];
                let in_range = levels.iter().flatten().all(|dbm| (-157..=-10).contains(dbm));
                ensure("the signal", it, "levels from -157 to -10 dBm", in_range)
            }),
        case("plausible.calls")
            .rule("Each call has an index of its own, from 1.")
            .needs(&[GetCurrentCalls])
            .run_on_any_modem(async |host| {
                let calls = host.send(requests::GetCurrentCalls).await?;
                let mut indexes = Vec::from_iter(calls.iter().map(|call| call.index));
                indexes.sort();
                let sound = indexes.is_sorted_by(|a, b| a < b) && !indexes.contains(&0);
                ensure("the indexes", indexes, "distinct, and not 0", sound)
            }),
    ]
}

/// Sends a request that needs the network, and so must fail if the radio is off.
async fn if_on<R: TypedRequest>(host: &Host, request: R) -> Check<Option<R::Reply>> {
    match host.radio_state() {
        RadioState::On => host.send(request).await.map(Some),
        _ => host.fails_with(request, &[Errno::RadioNotAvailable]).await.map(|_| None),
    }
}

fn passes_luhn(digits: &str) -> bool {
    let digits = digits.chars().rev().filter_map(|digit| digit.to_digit(10));
    let weighted = digits.zip([1, 2].into_iter().cycle()).map(|(digit, weight)| digit * weight);
    weighted.map(|product| product / 10 + product % 10).sum::<u32>().is_multiple_of(10)
}

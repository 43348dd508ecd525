use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::Index;
use ril_codec::sms::{self, Address, Alphabet, Concat, DataCoding, Deliver, Element, Header};
use ril_codec::sms::{Incoming, StatusReport, Submit, Timestamp, UserData, Validity};
use ril_codec::{bcd, gsm7};

fn address() -> impl Strategy<Value = Address> {
    r"\+?[0-9*#]{1,20}|[A-Z][a-z0-9 .äΩ]{0,10}|[A-Z][a-z€\[]{0,5}"
        .prop_map(|text| text.parse().expect("an address"))
}

prop_compose! {
    fn timestamp()(
        (year, month, day) in (1990..2090u16, 1..=12u8, 1..=28u8),
        (hour, minute, second) in (0..24u8, 0..60u8, 0..60u8),
        quarters in -79..=79i16,
    ) -> Timestamp {
        Timestamp { year, month, day, hour, minute, second, offset_minutes: quarters * 15 }
    }
}

prop_compose! {
    fn user_data()(
        coding in any::<u8>().prop_map(DataCoding),
        elements in vec((any::<u8>(), vec(any::<u8>(), 0..8)), 0..4),
        mut payload in vec(any::<u8>(), 0..=112),
    ) -> UserData {
        if coding.alphabet() == Alphabet::Gsm7 {
            payload.iter_mut().for_each(|byte| *byte &= 0x7F);
        }
        let elements = elements.into_iter().map(|(id, data)| Element { id, data }).collect();
        UserData { coding, header: Header { elements }, payload }
    }
}

prop_compose! {
    fn deliver()(
        originator in address(),
        protocol in any::<u8>(),
        timestamp in option::of(timestamp()),
        user_data in user_data(),
        [more_messages, loop_prevention, report_requested, reply_path] in any::<[bool; 4]>(),
    ) -> Deliver {
        Deliver {
            originator, protocol, timestamp, user_data,
            more_messages, loop_prevention, report_requested, reply_path,
        }
    }
}

prop_compose! {
    fn submit()(
        [reference, protocol] in any::<[u8; 2]>(),
        destination in address(),
        validity in option::of(prop_oneof![
            any::<u8>().prop_map(Validity::Relative),
            timestamp().prop_map(Validity::Absolute),
            any::<[u8; 7]>().prop_map(Validity::Enhanced),
        ]),
        user_data in user_data(),
        [reject_duplicates, report_requested, reply_path] in any::<[bool; 3]>(),
    ) -> Submit {
        Submit {
            reference, destination, protocol, validity, user_data,
            reject_duplicates, report_requested, reply_path,
        }
    }
}

prop_compose! {
    fn status_report()(
        [reference, status] in any::<[u8; 2]>(),
        recipient in address(),
        (timestamp, discharge_time) in (option::of(timestamp()), option::of(timestamp())),
        protocol in any::<Option<u8>>(),
        user_data in option::of(user_data()),
        [more_messages, loop_prevention, answers_command] in any::<[bool; 3]>(),
    ) -> StatusReport {
        StatusReport {
            reference, recipient, timestamp, discharge_time, status, protocol, user_data,
            more_messages, loop_prevention, answers_command,
        }
    }
}

prop_compose! {
    /// Noise seldom gets past the address, so this damages a TPDU that was valid.
    fn damaged_tpdu()(
        tpdu in prop_oneof![
            deliver().prop_map(|message| message.encode()),
            submit().prop_map(|message| message.encode()),
            status_report().prop_map(|message| message.encode()),
        ],
        damage in vec(any::<(Index, u8)>(), 1..6),
        tail in vec(any::<u8>(), 0..300),
    ) -> Vec<u8> {
        let mut tpdu = tpdu.expect("a valid message");
        for (index, octet) in damage {
            *index.get_mut(&mut tpdu[..]) = octet;
        }
        [tpdu, tail].concat()
    }
}

proptest! {
    #[test]
    fn septets_round_trip(septets in vec(0..0x80u8, 0..40), fill_bits in 0..7u8) {
        let unpacked = gsm7::unpack(&gsm7::pack(&septets, fill_bits), fill_bits);
        prop_assert!(matches!(unpacked.strip_prefix(&septets[..]), Some([] | [0])));
    }

    #[test]
    fn digits_round_trip(number in "[0-9*#abc]{0,30}", imsi in "[0-9]{6,15}") {
        prop_assert_eq!(bcd::decode(&bcd::encode(&number)?), number);
        prop_assert_eq!(bcd::decode_imsi(&bcd::encode_imsi(&imsi)?)?, imsi);
    }

    #[test]
    fn deliver_round_trips(deliver in deliver(), smsc in option::of(address())) {
        let pdu = sms::join_smsc(smsc.as_ref(), &deliver.encode()?);
        let (prefix, tpdu) = sms::split_smsc(&pdu)?;
        prop_assert_eq!((prefix, Deliver::decode(tpdu)?), (smsc, deliver));
    }

    #[test]
    fn submit_round_trips(submit in submit()) {
        prop_assert_eq!(Submit::decode_strict(&submit.encode()?)?, submit);
    }

    #[test]
    fn status_report_round_trips(report in status_report()) {
        prop_assert_eq!(StatusReport::decode(&report.encode()?)?, report);
    }

    #[test]
    fn text_survives_whole_and_part_by_part(
        text in r"[a@€{\r]{0,600}|[aя😀]{0,300}|\PC{0,200}",
        reference in prop_oneof![0..256u16, any::<u16>()],
        destination in address(),
    ) {
        let mut parts = Vec::new();
        for part in sms::split_text(&text, reference)? {
            let tpdu = Submit::new(destination.clone(), part).encode()?;
            parts.push(Submit::decode_strict(&tpdu)?.user_data);
        }
        let total = u8::try_from(parts.len())?;
        for (sequence, part) in (1..).zip(&parts) {
            let place = (total > 1).then_some(Concat { reference, total, sequence });
            prop_assert_eq!(part.header.concat(), place);
        }
        prop_assert_eq!(sms::join_text(&parts), parts.iter().map(UserData::text).collect::<Option<String>>());
        prop_assert_eq!(sms::join_text(&parts), Some(text));
    }

    #[test]
    fn no_octets_cause_a_panic(
        octets in prop_oneof![vec(any::<u8>(), 0..300), damaged_tpdu()],
        [fill_bits, locking, single] in any::<[u8; 3]>(),
    ) {
        match Incoming::decode(&octets) {
            Ok(Incoming::Deliver(deliver)) => {
                let _ = (deliver.encode(), deliver.user_data.text(), deliver.waiting(), deliver.email());
            }
            Ok(Incoming::StatusReport(report)) => drop(report.encode()),
            Err(_) => {}
        }
        if let Ok(submit) = Submit::decode(&octets) {
            let _ = (submit.encode(), submit.validity.map(Validity::duration));
        }
        if let Ok((smsc, tpdu)) = sms::split_smsc(&octets) {
            sms::join_smsc(smsc.as_ref(), tpdu);
        }
        let _ = (bcd::decode(&octets), bcd::decode_imsi(&octets), bcd::decode_iccid(&octets));
        let _ = octets.first_chunk().copied().map(bcd::decode_plmn);
        let _ = (gsm7::pack(&octets, fill_bits), gsm7::unpack(&octets, fill_bits));
        gsm7::decode_shifted(&octets, gsm7::Shift { locking, single });
    }

    #[test]
    fn no_string_causes_a_panic(text in r"[+0-9A-Fa-f*#€é]{0,24}|\PC{0,12}", type_of_address: u8) {
        for address in [text.parse(), Address::new(&text, type_of_address)].iter().flatten() {
            sms::join_smsc(Some(address), &[]);
        }
        let _ = (bcd::encode_imsi(&text), bcd::encode_iccid(&text), bcd::encode_plmn(&text, &text));
    }
}

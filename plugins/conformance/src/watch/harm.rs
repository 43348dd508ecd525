//! Which requests and commands could cost the owner of a real modem something.

use ril_wit::RequestKind;

use super::qmux;

/// What a command could do, as the end of a sentence.
pub type Harm = &'static str;

const CALL: Harm = "make, answer or end a call";
const SEND: Harm = "send a message";
const SETTLE: Harm = "acknowledge or delete a message";
const CODE: Harm = "enter a PIN";
const POWER: Harm = "turn the radio off or restart the modem";
const UNREADABLE: Harm = "hide another";

const LONGEST_AT_LINE: usize = 4096;

/// Whether a request changes nothing in the modem, the card or the network.
pub fn only_reads(kind: RequestKind) -> bool {
    use RequestKind::*;
    matches!(
        kind,
        GetImei
            | GetImeisv
            | DeviceIdentity
            | BasebandVersion
            | GetSimStatus
            | GetImsi
            | GetSmscAddress
            | VoiceRegistrationState
            | DataRegistrationState
            | Operator
            | QueryNetworkSelectionMode
            | SignalStrength
            | VoiceRadioTech
            | GetCurrentCalls
            | LastCallFailCause
            | DataCallList
    )
}

/// The AT command line that is being written, as the modem will read it (V.250 5.2).
#[derive(Default)]
pub struct AtLine(String);

impl AtLine {
    /// A line is judged even before its end, since the next instance might end it.
    pub fn extend(&mut self, write: &[u8]) -> Option<Harm> {
        const BACKSPACE: u8 = 8;
        // Modems ignore the eighth bit, spaces and other control characters.
        for byte in write.iter().map(|byte| byte & 0x7F) {
            match byte {
                b'\r' => {
                    if let harm @ Some(_) = in_at_line(&std::mem::take(&mut self.0)) {
                        return harm;
                    }
                }
                BACKSPACE => _ = self.0.pop(),
                _ if self.0.len() >= LONGEST_AT_LINE => return Some(UNREADABLE),
                b'!'..=b'~' => self.0.push(byte.to_ascii_uppercase().into()),
                _ => {}
            }
        }
        in_at_line(&self.0)
    }
}

fn in_at_line(line: &str) -> Option<Harm> {
    let (before, mut rest) = line.split_once("AT").unwrap_or((line, ""));
    if before.contains("A/") {
        return Some(UNREADABLE);
    }
    while let Some(first) = rest.chars().next() {
        let is_basic = first.is_ascii_alphabetic() || first == '&';
        let length = if is_basic { basic_length(rest) } else { extended_length(rest) };
        let command;
        (command, rest) = rest.split_at(length);
        if let harm @ Some(_) = if is_basic { in_basic(command) } else { in_extended(command) } {
            return harm;
        }
        rest = rest.trim_start_matches(';');
    }
    None
}

fn basic_length(commands: &str) -> usize {
    let name = if commands.starts_with('&') { 2.min(commands.len()) } else { 1 };
    let is_argument = |it: &u8| it.is_ascii_digit() || b"=?".contains(it);
    name + commands.bytes().skip(name).take_while(is_argument).count()
}

fn extended_length(commands: &str) -> usize {
    let mut quoted = false;
    let end = commands.find(|character| {
        quoted ^= character == '"';
        character == ';' && !quoted
    });
    end.unwrap_or(commands.len())
}

fn in_basic(command: &str) -> Option<Harm> {
    let number = |digits: &str| digits.parse::<u32>().unwrap_or(0);
    match command.split_at(1) {
        // `Z` hangs up too (V.250 6.1.1).
        ("D" | "A" | "H" | "Z", _) => Some(CALL),
        ("S", setting) => match setting.split_once('=').map(|(n, to)| (number(n), number(to))) {
            Some((0, 1..)) => Some(CALL),
            // Another end of line or backspace would blind this reader.
            Some((3, 13) | (5, 8)) => None,
            Some((3 | 5, _)) => Some(UNREADABLE),
            _ => None,
        },
        _ => None,
    }
}

fn in_extended(command: &str) -> Option<Harm> {
    let (name, arguments) = command.split_once('=').unwrap_or((command, ""));
    match (name, arguments) {
        (_, "?") => None,
        ("+CHUP" | "+CHLD" | "+CDV" | "+CDU" | "+CHCCS" | "+CTFR" | "+CECALL", _) => Some(CALL),
        ("+CMGS" | "+CMSS" | "+CMGC" | "+CUSD", _) => Some(SEND),
        // A refusal leaves the message with the network.
        ("+CNMA", "2") => None,
        ("+CNMA" | "+CMGD", _) => Some(SETTLE),
        ("+CLCK", _) if arguments.split(',').nth(1) == Some("2") => None,
        ("+CPIN" | "+CPWD" | "+CLCK" | "+CSIM" | "+CGLA", _) => Some(CODE),
        ("+CFUN", "1" | "1,0") => None,
        ("+CFUN", _) => Some(POWER),
        _ => None,
    }
}

pub fn in_qmi(write: &[u8]) -> Option<Harm> {
    const DMS: u8 = 2;
    const WMS: u8 = 5;
    const VOICE: u8 = 9;
    const UIM: u8 = 11;
    const ONLINE: &[u8] = &[0x01, 1, 0, 0];

    let Some(qmux::Request { service, message, tlvs }) = qmux::Request::parse(write) else {
        return Some(UNREADABLE);
    };
    match (service, message) {
        // Dial, end, answer; manage calls; power the card off.
        (VOICE, 0x20..=0x22 | 0x31) | (UIM, 0x30) => Some(CALL),
        // Originate and answer USSD; raw send, send from storage.
        (VOICE, 0x3A | 0x3B | 0x43) | (WMS, 0x20 | 0x42) => Some(SEND),
        // Send ack, with its transaction, its protocol and then "not processed": a refusal.
        (WMS, 0x37) if matches!(tlvs, [0x01, 6, 0, _, _, _, _, _, 0, ..]) => None,
        // Delete, send ack.
        (WMS, 0x24 | 0x37) => Some(SETTLE),
        // Protect, verify, unblock and change a PIN; depersonalise; send an APDU.
        (UIM, 0x25..=0x29 | 0x3B) | (DMS, 0x27..=0x2A) => Some(CODE),
        // Set operating mode.
        (DMS, 0x2E) if tlvs != ONLINE => Some(POWER),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(writes: &[&str]) -> Option<Harm> {
        let mut line = AtLine::default();
        writes.iter().find_map(|write| line.extend(write.as_bytes()))
    }

    #[test]
    fn lets_a_plugin_set_up_and_read() {
        for line in [
            "ATE0V1&D2&C1S0=0\r",
            "AT+CPIN?;+CPINR;+CLCK=\"SC\",2\r",
            "AT+CHLD=?;+CMGD=?\r",
            "AT+CSCS=\"A;D\"\r",
            "AT+CNMA=2\r",
            "AT+CFUN=1\r",
            "\x1b\r",
        ] {
            assert_eq!(at(&[line]), None, "{line:?}");
        }
    }

    #[test]
    fn over_qmi_a_message_may_be_refused_but_not_settled() {
        let wms = |message, tlvs: &[u8]| {
            let length = u8::try_from(tlvs.len()).unwrap();
            in_qmi(&[&[1, 12 + length, 0, 0, 5, 1, 0, 1, 0, message, 0, length, 0], tlvs].concat())
        };
        assert_eq!(wms(0x37, &[1, 6, 0, 9, 0, 0, 0, 1, 0]), None);
        assert_eq!(wms(0x37, &[1, 6, 0, 9, 0, 0, 0, 1, 1]), Some(SETTLE));
        assert_eq!(wms(0x24, &[1, 1, 0, 1]), Some(SETTLE));
        assert_eq!(in_qmi(&[1, 12, 0]), Some(UNREADABLE));
    }

    #[test]
    fn finds_harm_however_it_is_written() {
        for (writes, harm) in [
            (&["ATD+15550123;\r"][..], CALL),
            (&["at e0 a\r"], CALL),
            (&["A", "T", "H"], CALL),
            (&["ATE\x08Z\r"], CALL),
            (&["ATS0=1\r"], CALL),
            (&["AT+CSQ;+CHUP\r"], CALL),
            (&["AT\rAT+CMGS=12\r"], SEND),
            (&["AT+CN", "MA\r"], SETTLE),
            (&["AT+CMGD=1,4\r"], SETTLE),
            (&["AT+CPIN=\"1234\"\r"], CODE),
            (&["AT+CLCK=\"SC\",1,\"1234\"\r"], CODE),
            (&["AT+CFUN=1,1\r"], POWER),
            (&["A/"], UNREADABLE),
        ] {
            assert_eq!(at(writes), Some(harm), "{writes:?}");
        }
    }
}

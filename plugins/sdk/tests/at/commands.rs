use proptest::prelude::*;
use ril_sdk::at::{Command, Error};

use crate::rig::{Rig, TIMEOUT};

fn wire(command: Command) -> Result<String, Error> {
    let mut rig = Rig::ready();
    let sent = rig.send(command);
    let written = rig.written();
    match sent.outcome() {
        Some(outcome) => {
            assert_eq!(written, "");
            Err(outcome.expect_err("nothing answered it"))
        }
        None => Ok(written),
    }
}

#[test]
fn arguments_are_joined_and_empty_optional_ones_left_out() {
    let pin = Command::new("AT+CPIN").string("1234").optional_string("");
    assert_eq!(wire(pin).unwrap(), "AT+CPIN=\"1234\"\r");
    let gaps = Command::new("AT+X").optional_string("").number(1_u8).optional_string("").string("");
    assert_eq!(wire(gaps).unwrap(), "AT+X=,1,,\"\"\r");
    assert_eq!(wire(Command::dial("+15550100", "I;")).unwrap(), "ATD+15550100I;\r");
}

#[test]
fn text_that_could_change_the_command_is_refused() {
    for text in ["1\";+CFUN=0", "1\rATH", "1\n", "1\x1a", "\x1b", "a\\22", "1\x08", "é"] {
        assert_eq!(wire(Command::new("AT+X").string(text)), Err(Error::InvalidArgument), "{text}");
    }
    assert_eq!(wire(Command::new("AT+X").string(&"a".repeat(513))), Err(Error::InvalidArgument));
    for number in ["", "+", "1;+CFUN=0", ">1", "555I", "1+1", "1,2", "1 2", &"1".repeat(81)] {
        assert_eq!(wire(Command::dial(number, ";")), Err(Error::InvalidArgument), "{number}");
    }
}

#[test]
fn the_log_names_a_command_without_its_arguments() {
    for (command, name) in [
        (Command::new("AT+CPIN").string("5550"), "AT+CPIN "),
        (Command::dial("5550100", ";"), "ATD "),
    ] {
        let mut rig = Rig::ready();
        rig.send(command);
        rig.host.advance(TIMEOUT);
        let [(_, message)] = &rig.host.log[..] else { panic!("{:?}", rig.host.log) };
        assert!(message.starts_with(name) && !message.contains("555"), "{message}");
    }
}

proptest! {
    #[test]
    fn a_string_stays_inside_its_quotes(text in r"[\x00-\x7fé]{0,6}") {
        if let Ok(line) = wire(Command::new("AT+X").string(&text)) {
            prop_assert_eq!(line.matches('"').count(), 2);
            prop_assert_eq!(line.matches(char::is_control).count(), 1);
            prop_assert!(line.ends_with("\"\r"));
        }
    }
}

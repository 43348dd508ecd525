use proptest::prelude::*;
use ril_sdk::at::{Fields, Frame, Framer, Line, MAX_LINE_BYTES};

fn frames<'a>(chunks: impl IntoIterator<Item = &'a [u8]>, prompt_due: bool) -> Vec<Frame> {
    let mut framer = Framer::default();
    let mut frames = Vec::new();
    for chunk in chunks {
        framer.push(chunk);
        frames.extend(std::iter::from_fn(|| framer.pop(prompt_due)));
    }
    frames
}

fn line(text: &str) -> Frame {
    Frame::Line(text.into())
}

#[test]
fn lines_end_in_cr_lf_or_both() {
    let expected = ["a", "b", "c", "d"].map(line);
    assert_eq!(frames([&b"\r\na\rb\nc\r\n\r\nd \n\r"[..]], false), expected);
}

#[test]
fn noise_is_dropped_and_invalid_utf8_replaced() {
    assert_eq!(frames([&b"\0\xffRDY\0\r\na\xc3\r"[..]], false), [line("RDY"), line("a\u{fffd}")]);
}

#[test]
fn a_prompt_is_one_only_when_due() {
    assert_eq!(frames([&b"\r\n> "[..]], true), [Frame::Prompt]);
    assert_eq!(frames([&b"\r\n> 5\r\n"[..]], false), [line("> 5")]);
}

#[test]
fn a_string_may_hold_line_breaks_and_even_a_result_code() {
    let report = "+CUSD: 1,\"Pay?\r\nOK\r\n+CMT: ,5\n\",15";
    let bytes = format!("{report}\r\nOK\r\n");
    assert_eq!(frames(bytes.as_bytes().chunks(1), false), [line(report), line("OK")]);
}

#[test]
fn a_stray_quote_does_not_pair_with_a_later_lines() {
    let expected = ["+X: \"a", "OK", "+CLIP: \"5550100\",129", "+Y: 5\"", "b,\"c", "OK"];
    let bytes = expected.join("\r\n") + "\r\n";
    assert_eq!(frames([bytes.as_bytes()], false), expected.map(line));
}

#[test]
fn a_stray_quote_holds_back_no_more_than_a_lines_worth() {
    let bytes = format!("+X: \"a\r\n{}", "RING\r\n".repeat(1000));
    assert_eq!(frames(bytes.as_bytes().chunks(7), false).len(), 1001);
}

#[test]
fn an_overlong_line_is_dropped_whole() {
    let longest = "x".repeat(MAX_LINE_BYTES);
    let bytes = format!("{longest}\r{longest}{longest}OK\rRING\r");
    for size in [100, bytes.len()] {
        let expected = [line(&longest), Frame::Overlong, line("RING")];
        assert_eq!(frames(bytes.as_bytes().chunks(size), false), expected);
    }
}

#[test]
fn fields_respect_quotes_and_parentheses() {
    let line = Line::new(r#"+X:007, "a,(b" ,,("ME","SM"),(0,2-4),"0A",,"#);
    let fields = line.fields();
    assert_eq!((line.name(), fields.count()), (Some("+X"), 6));
    assert_eq!(fields.at(0).number(), Some(7_u8));
    assert_eq!(fields.at(1).text(), "a,(b");
    assert_eq!(fields.at(2).number::<u8>(), None);
    assert_eq!(fields.at(3).list().at(1).text(), "SM");
    assert_eq!((0..6).filter(|&n| fields.at(4).allows(n)).collect::<Vec<_>>(), [0, 2, 3, 4]);
    assert_eq!(fields.at(5).hex(), Some(10_u8));
    assert_eq!(fields.at(99).text(), "");
}

/// Bytes that are mostly those that the framer cares about.
pub fn modem_like_bytes() -> impl Strategy<Value = Vec<u8>> {
    let pieces = [
        "\r", "\n", "\r\n", "\"", ",", "> ", "+X: ", "+X: \"", "OK", "ERROR", "+CMT: ,2", "00AB",
        "+CMEE: 1", "RDY", "AT+CSQ", "(", ")",
    ];
    let piece = prop_oneof![
        4 => prop::sample::select(pieces.to_vec()).prop_map(|piece| piece.as_bytes().to_vec()),
        1 => prop::collection::vec(any::<u8>(), 0..6),
    ];
    prop::collection::vec(piece, 0..60).prop_map(|pieces| pieces.concat())
}

proptest! {
    #[test]
    fn frames_do_not_depend_on_the_split(
        bytes in modem_like_bytes(),
        size in 1..9_usize,
        prompt_due: bool,
    ) {
        prop_assert_eq!(frames(bytes.chunks(size), prompt_due), frames([&bytes[..]], prompt_due));
    }

    #[test]
    fn any_text_has_fields(text in r#"[+X:", ()0-9é-]{0,24}"#) {
        prop_assert!(text.contains(Line::new(text.as_str()).value()));
        for field in Fields::new(&text).iter().flat_map(|field| [field, field.list().at(0)]) {
            prop_assert!(text.contains(field.text()));
            prop_assert!(!field.allows(1) || text.contains(['0', '1']));
        }
    }
}

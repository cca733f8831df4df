//! Undoes `jlink --compress=1`, which moves the strings of class files into the image's string table.

const UTF8: u8 = 1;
const SHARED_STRING: u8 = 23;
const SHARED_DESCRIPTOR: u8 = 25;

/// The original class file, or `None` if `packed` is malformed. `string` reads the string table.
pub fn restore<'a>(mut packed: &[u8], string: impl Fn(u32) -> Option<&'a [u8]>) -> Option<Vec<u8>> {
    let input = &mut packed;
    let mut class = input.split_off(..10)?.to_vec();
    let constants = u32::from(u16::from_be_bytes([class[8], class[9]]));
    let mut constant = 1;
    while constant < constants {
        let tag = *input.split_off_first()?;
        constant += if matches!(tag, 5 | 6) { 2 } else { 1 };
        if let SHARED_STRING | SHARED_DESCRIPTOR = tag {
            let shared = string(number(input)?)?;
            let text = if tag == SHARED_STRING { shared.to_vec() } else { descriptor(shared, input, &string)? };
            class.push(UTF8);
            class.extend(u16::try_from(text.len()).ok()?.to_be_bytes());
            class.extend(text);
        } else {
            // JVMS 4.4.
            let length = match tag {
                UTF8 => 2 + usize::from(u16::from_be_bytes(*input.first_chunk()?)),
                7 | 8 | 16 | 19 | 20 => 2,
                15 => 3,
                3 | 4 | 9..=12 | 17 | 18 => 4,
                5 | 6 => 8,
                _ => return None,
            };
            class.push(tag);
            class.extend(input.split_off(..length)?);
        }
        if class.len() as u64 > super::LARGEST_FILE {
            return None;
        }
    }
    class.extend(packed);
    Some(class)
}

/// Puts a package and a class name back after each `L` of `shape`.
fn descriptor<'a>(shape: &[u8], input: &mut &[u8], string: impl Fn(u32) -> Option<&'a [u8]>) -> Option<Vec<u8>> {
    let length = number(input)? as usize;
    let mut names = input.split_off(..length)?;
    let mut text = Vec::new();
    for &byte in shape {
        text.push(byte);
        if byte == b'L' {
            let package = string(number(&mut names)?)?;
            text.extend(package);
            text.extend((!package.is_empty()).then_some(b'/'));
            text.extend(string(number(&mut names)?)?);
            u16::try_from(text.len()).ok()?;
        }
    }
    Some(text)
}

/// A number of one to four bytes. If the top bit is set, the next two give the length.
fn number(input: &mut &[u8]) -> Option<u32> {
    let first = *input.split_off_first()?;
    let (length, high) = if first & 0x80 == 0 { (4, first) } else { (first >> 5 & 3, first & 0x1F) };
    let low = input.split_off(..usize::from(length.checked_sub(1)?))?;
    Some(low.iter().fold(u32::from(high), |value, &byte| value << 8 | u32::from(byte)))
}

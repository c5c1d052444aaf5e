//! TIFF's LZW compression.

use weezl::{BitOrder, LzwError, LzwStatus, decode::Configuration};

/// At most `byte_count` bytes. Some writers leave out the end code, so none is asked for.
pub fn unpack(packed: &[u8], byte_count: usize) -> Result<Vec<u8>, LzwError> {
    let mut decoder = Configuration::with_tiff_size_switch(BitOrder::Msb, 8)
        .with_yield_on_full_buffer(true)
        .build();
    let mut bytes = vec![0; byte_count];
    let (mut read, mut filled) = (0, 0);
    while filled < byte_count {
        let step = decoder.decode_bytes(&packed[read..], &mut bytes[filled..]);
        read += step.consumed_in;
        filled += step.consumed_out;
        if !matches!(step.status?, LzwStatus::Ok) {
            break;
        }
    }
    bytes.truncate(filled);
    Ok(bytes)
}

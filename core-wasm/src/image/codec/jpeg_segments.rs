//! Walks a JPEG file's segments and hands the decoder a tidy stream.
//!
//! A decoder paints over missing data without a word, which would give wrong readings. It also
//! stumbles over what cameras put between the segments, and needs telling about webcam frames.

use super::Fault;

const START_OF_IMAGE: [u8; 2] = [0xff, 0xd8];
const END_OF_IMAGE: u8 = 0xd9;
const START_OF_SCAN: u8 = 0xda;
/// Marks the stream as Motion JPEG, for which absent Huffman tables mean the standard ones.
const MOTION_JPEG: &[u8] = b"\xff\xe0\x00\x0aAVI1\0\0\0\0";
/// More scans than any encoder writes. Each costs a pass over the whole picture.
const MAX_SCANS: usize = 100;

/// A whole JPEG file of a kind that the decoder is known to get right.
pub struct Jpeg<'a> {
    pub width: u16,
    pub height: u16,
    /// Whether it is as cameras write it: one scan, with chroma halved at most, and across first.
    pub is_common: bool,
    /// From the TIFF header on.
    pub exif: Option<&'a [u8]>,
    /// The segments that matter for the pixels.
    pub stream: Vec<u8>,
}

pub fn tidy(bytes: &[u8]) -> Result<Jpeg<'_>, Fault> {
    let mut stream = Vec::with_capacity(bytes.len() + 32);
    stream.extend(START_OF_IMAGE.iter().chain(MOTION_JPEG));
    let (mut size, mut exif, mut scans, mut progressive) = (None, None, 0, false);
    let mut rest = bytes.get(START_OF_IMAGE.len()..).unwrap_or_default();
    loop {
        rest = &rest[next_marker(rest)?..];
        if rest[1] == END_OF_IMAGE {
            break;
        }
        let &[_, marker, high, low, ..] = rest else {
            return Err(Fault::CutShort);
        };
        let mut end = 2 + usize::from(u16::from_be_bytes([high, low])).max(2);
        let body = rest.get(4..end).ok_or(Fault::CutShort)?;
        match marker {
            0xc0..=0xc2 if size.is_some() => return Err(damaged("it has two frame headers")),
            0xc0..=0xc2 => (size, progressive) = (Some(frame_size(body)?), marker == 0xc2),
            // Lossless, hierarchical and arithmetic coding.
            0xc3 | 0xc5..=0xcf => return Err(Fault::Unsupported),
            0xe1 if exif.is_none() => exif = body.strip_prefix(b"Exif\0\0"),
            START_OF_SCAN => (scans, end) = (scans + 1, end + next_marker(&rest[end..])?),
            _ => {}
        }
        // Of the application segments only Adobe's matters: it names the colour space.
        if marker < 0xe0 || (marker == 0xee && body.starts_with(b"Adobe")) {
            stream.extend(&rest[..end]);
        }
        rest = &rest[end..];
    }
    let (width, height, sampling) = size.ok_or_else(|| damaged("it has no frame header"))?;
    if !(1..=MAX_SCANS).contains(&scans) {
        return Err(damaged(&format!("it has {scans} scans")));
    }
    let single_scan = scans == 1 && !progressive;
    if single_scan {
        // Without the end marker, a scan that has lost data runs off the end, which is reported.
        // The zeros are for the decoder's reading ahead.
        stream.extend([0; 16]);
    } else {
        stream.extend([0xff, END_OF_IMAGE]);
    }
    Ok(Jpeg {
        width,
        height,
        is_common: single_scan && matches!(sampling, 0x11 | 0x21 | 0x22),
        exif,
        stream,
    })
}

/// Where the next marker starts, past coded data, restart markers and padding.
fn next_marker(bytes: &[u8]) -> Result<usize, Fault> {
    bytes
        .windows(2)
        .position(|pair| pair[0] == 0xff && matches!(pair[1], 0xc0..=0xcf | 0xd8..=0xfe))
        .ok_or(Fault::CutShort)
}

/// The width, the height, and the first component's sampling factors.
fn frame_size(header: &[u8]) -> Result<(u16, u16, u8), Fault> {
    let [precision, h1, h0, w1, w0, _, components @ ..] = header else {
        return Err(damaged("its frame header is too short"));
    };
    let sampling: Vec<_> = components
        .chunks_exact(3)
        .flat_map(|component| [component[1] >> 4, component[1] & 15])
        .collect();
    // The first component must be the finest, and all steps powers of two.
    let usual = (0..sampling.len()).all(|index| {
        matches!(sampling[index], 1 | 2 | 4) && sampling[index] <= sampling[index % 2]
    });
    if *precision != 8 || !usual || !matches!(sampling.len() / 2, 1 | 3 | 4) {
        return Err(Fault::Unsupported);
    }
    let [width, height] = [[*w1, *w0], [*h1, *h0]].map(u16::from_be_bytes);
    Ok((width, height, components[1]))
}

fn damaged(why: &str) -> Fault {
    Fault::Damaged(why.into())
}

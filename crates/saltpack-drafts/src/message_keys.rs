//! What a Sillybox message keys box holds: `[symmetric key, MAC group, MAC key]`.

use rmp::decode::{read_array_len, read_bin_len};
use saltpack_crypto::{MacKey, SecretboxKey, Tag};
use zeroize::Zeroizing;

/// A secretbox, before it is sealed.
pub(crate) fn write(payload_key: &SecretboxKey, group: usize, mac_key: &[u8; 32]) -> Vec<u8> {
    const LIST_OF_3: &[u8] = &[0x93];
    const BIN_OF_32: &[u8] = &[0xc4, 32];
    const BIN_OF_4: &[u8] = &[0xc4, 4];
    let group = (group as u32).to_be_bytes();
    [
        &Tag::default(),
        LIST_OF_3,
        BIN_OF_32,
        payload_key.expose_secret(),
        BIN_OF_4,
        &group,
        BIN_OF_32,
        mac_key,
    ]
    .concat()
}

pub(crate) fn read(bytes: &Zeroizing<Vec<u8>>) -> Option<(SecretboxKey, usize, MacKey)> {
    let mut rest = bytes.get(size_of::<Tag>()..)?;
    if read_array_len(&mut rest).ok()? < 3 {
        return None;
    }
    let payload_key = SecretboxKey::from_bytes(bin(&mut rest)?);
    let group = usize::try_from(i32::from_be_bytes(*bin(&mut rest)?)).ok()?;
    Some((payload_key, group, MacKey::from_bytes(bin::<32>(&mut rest)?)))
}

fn bin<'a, const N: usize>(rest: &mut &'a [u8]) -> Option<&'a [u8; N]> {
    let len = read_bin_len(rest).ok()?;
    rest.split_off(..len as usize)?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_list_has_three_fields_or_more() {
        let mut bytes = Zeroizing::new(write(&SecretboxKey::generate(), 7, &[1; 32]));
        for (marker, group) in [(0x92, None), (0x93, Some(7)), (0x94, Some(7))] {
            bytes[size_of::<Tag>()] = marker;
            assert_eq!(read(&bytes).map(|(_, group, _)| group), group);
        }
    }
}

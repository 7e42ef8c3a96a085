//! X-Wing keys as values and as text. The primitive is compared in `backend/comparison.rs`.

use saltpack_crypto::{BoxPublicKey, MacKey, PublicKey, XWingPublicKey, XWingSecretKey};

#[test]
fn an_xwing_key_keeps_its_seed_and_its_bytes() {
    let key = XWingSecretKey::from_seed(&[7; 32]);
    assert_eq!(key.expose_seed(), &[7; 32]);
    assert_ne!(XWingSecretKey::generate().public(), XWingSecretKey::generate().public());

    let bytes = *key.public().as_bytes();
    assert_eq!(XWingPublicKey::try_from(&bytes[..]).unwrap(), key.public());
    assert!(XWingPublicKey::try_from(&bytes[1..]).is_err());
}

#[test]
fn an_xwing_key_is_read_as_no_other_kind() {
    let key = XWingSecretKey::from_seed(&[7; 32]).public();
    let text = key.to_bech32();
    assert!(text.starts_with("age1pq1") && text.len() == 1959);
    assert_eq!(text.parse::<XWingPublicKey>().unwrap(), key);
    assert!(text.parse::<PublicKey>().unwrap().is_post_quantum());
    assert!(text.parse::<BoxPublicKey>().unwrap_err().to_string().contains("post-quantum"));

    let ordinary = PublicKey::from(BoxPublicKey::from_bytes(&[9; 32]));
    assert!(!ordinary.is_post_quantum());
    assert!(ordinary.to_bech32().parse::<XWingPublicKey>().is_err());
}

#[test]
fn half_of_a_mac_is_checked_in_each_byte_for_xwing_identifiers() {
    // RFC 4231, test case 2.
    let key = MacKey::from_bytes(b"Jefe");
    let parts: &[&[u8]] = &[b"what do ya want ", b"for nothing?"];
    let half = 0x164b7a7bfcf819e2e395fbe73b56e0a3_u128.to_be_bytes();
    key.verify_half(parts, &half).unwrap();
    for index in 0..half.len() {
        let mut changed = half;
        changed[index] ^= 1;
        assert!(key.verify_half(parts, &changed).is_err());
    }
}

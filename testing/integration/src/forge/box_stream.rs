use crate::data::nacl::secretbox;

/// The packet `number` of a stream under the 56 bytes of `key`. With no body, the goodbye.
pub fn box_stream_packet(key: &[u8], number: usize, body: Option<&[u8]>) -> Vec<u8> {
    let (key, first_nonce) = key.split_at(32);
    let nonce = |mut carry: usize| {
        let mut nonce = first_nonce.to_vec();
        for byte in nonce.iter_mut().rev() {
            carry += usize::from(*byte);
            (*byte, carry) = (carry as u8, carry >> 8);
        }
        nonce
    };
    let Some(body) = body else { return secretbox(key, &nonce(2 * number), &[0; 18]) };
    let boxed = secretbox(key, &nonce(2 * number + 1), body);
    let header = [&(body.len() as u16).to_be_bytes(), &boxed[..16]].concat();
    [secretbox(key, &nonce(2 * number), &header), boxed[16..].to_vec()].concat()
}

/// Every packet of a stream with these bodies, and the goodbye.
pub fn box_stream<'b>(key: &[u8], bodies: impl IntoIterator<Item = &'b [u8]>) -> Vec<Vec<u8>> {
    let bodies = bodies.into_iter().map(Some).chain([None]);
    bodies.enumerate().map(|(number, body)| box_stream_packet(key, number, body)).collect()
}

//! Moving values between Rust and JavaScript.

use std::io::{self, Read};

use js_sys::{Object, Reflect, Uint8Array};
use wasm_bindgen::JsValue;

pub fn object<const N: usize>(fields: [(&str, JsValue); N]) -> Object {
    let object = Object::new();
    for (name, value) in fields {
        set(&object, name, value);
    }
    object
}

pub fn set(object: &Object, name: &str, value: impl Into<JsValue>) {
    Reflect::set(object, &name.into(), &value.into()).expect("the object is our own");
}

/// `Option` itself converts to `undefined`, which JSON leaves out.
pub fn or_null(value: Option<impl Into<JsValue>>) -> JsValue {
    value.map_or(JsValue::NULL, Into::into)
}

/// Reads an array piece by piece. The module's memory never shrinks, so no input is copied whole.
pub struct ArrayReader<'a> {
    array: &'a Uint8Array,
    position: u32,
}

impl<'a> ArrayReader<'a> {
    pub fn new(array: &'a Uint8Array) -> Self {
        Self { array, position: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.position == self.array.length()
    }

    pub fn fill(&mut self, buffer: &mut [u8]) -> usize {
        let count = (self.array.length() - self.position).min(buffer.len() as u32);
        let piece = self.array.subarray(self.position, self.position + count);
        piece.copy_to(&mut buffer[..count as usize]);
        self.position += count;
        count as usize
    }
}

impl Read for ArrayReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(self.fill(buffer))
    }
}

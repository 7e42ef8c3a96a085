//! BaseX through its public interface.

mod bases;
mod constants;
mod ids;
mod model;
mod specification;
mod streams;

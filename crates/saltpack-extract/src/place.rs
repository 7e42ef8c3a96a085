//! Where a message is in its document.

/// One step into a document.
#[derive(Clone, Copy)]
pub enum Step {
    Mail(usize),
    Part(usize),
    /// What is searched after the parts of a mail.
    Last(&'static str),
    /// An encoding of the whole text.
    View(&'static str),
    /// A line and an offset, and the encoding that starts there.
    At(usize, usize, &'static str),
    /// The line and the offset of armor.
    Armor(usize, usize),
}

pub fn name(path: &[Step]) -> String {
    if path.is_empty() {
        return "the whole input".into();
    }
    let names = path.iter().map(|step| match *step {
        Step::Mail(number) => format!("mail {number}"),
        Step::Part(number) => format!("part {number}"),
        Step::Last(name) | Step::View(name) => name.into(),
        Step::At(line, _, name) => format!("line {line} {name}"),
        Step::Armor(line, _) => format!("line {line}"),
    });
    names.collect::<Vec<_>>().join(", ")
}

/// Messages sort by this into the order of the document.
pub fn order(path: &[Step]) -> Vec<usize> {
    let mut order = Vec::new();
    for step in path {
        match *step {
            Step::Mail(number) | Step::Part(number) => order.push(number),
            Step::At(line, offset, _) | Step::Armor(line, offset) => order.extend([line, offset]),
            Step::Last(_) => order.push(usize::MAX),
            Step::View(_) => {}
        }
    }
    order
}

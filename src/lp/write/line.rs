//! One statement, which goes on in a further line when one is full.

use crate::output::{push_number, push_word};

/// A line ends before a name that would pass this column. Signs and numbers add up to about 60 more.
const WIDTH: usize = 80;

pub struct LineWriter<'a> {
    text: &'a mut Vec<u8>,
    start: usize,
    /// Whether the next term is the first after a label, an arrow or a bracket, and so needs no plus.
    opening: bool,
}

impl<'a> LineWriter<'a> {
    #[inline]
    pub fn new(text: &'a mut Vec<u8>) -> Self {
        Self { start: text.len(), text, opening: false }
    }

    /// Starts with `name:`, unless the name is empty.
    #[inline]
    pub fn labelled(text: &'a mut Vec<u8>, name: &[u8]) -> Self {
        let mut line = Self::new(text);
        if !name.is_empty() {
            line.word(name).open(":");
        }
        line
    }

    /// Adds text without a blank before it.
    #[inline(always)]
    pub fn attach(&mut self, text: impl AsRef<[u8]>) -> &mut Self {
        push_word(self.text, text.as_ref());
        self
    }

    /// Attaches text that a sum follows.
    #[inline]
    pub fn open(&mut self, text: &str) -> &mut Self {
        self.opening = true;
        self.attach(text)
    }

    #[inline(always)]
    pub fn word(&mut self, word: impl AsRef<[u8]>) -> &mut Self {
        self.text.push(b' ');
        self.attach(word)
    }

    /// Attaches a number, which may be infinite.
    #[inline]
    pub fn digits(&mut self, value: f64) -> &mut Self {
        match value {
            f64::INFINITY => self.text.extend_from_slice(b"+inf"),
            f64::NEG_INFINITY => self.text.extend_from_slice(b"-inf"),
            _ => push_number(self.text, value),
        }
        self
    }

    #[inline]
    pub fn number(&mut self, value: f64) -> &mut Self {
        self.attach(" ").digits(value)
    }

    /// A comparison and a right-hand side. CPLEX refuses `inf` there.
    #[inline]
    pub fn side(&mut self, (comparison, value): (&str, f64)) -> &mut Self {
        self.word(comparison).number(value.clamp(-1e30, 1e30))
    }

    /// Goes on in a new line unless `bytes` more fit. What follows must not look like a header.
    #[inline(always)]
    pub fn room(&mut self, bytes: usize) -> &mut Self {
        let used = self.text.len() - self.start;
        if used + bytes > WIDTH && used > 1 {
            self.wrap();
        }
        self
    }

    pub fn wrap(&mut self) -> &mut Self {
        self.text.extend_from_slice(b"\n ");
        self.start = self.text.len() - 1;
        self.opening = false;
        self
    }

    /// The sign and factor of a term whose names take `bytes`. A line that starts with a term starts with
    /// its sign, so that no name is taken for a header.
    #[inline(always)]
    pub fn factor(&mut self, value: f64, bytes: usize) -> &mut Self {
        self.room(bytes).sign(value);
        if value.abs() != 1.0 {
            self.text.push(b' ');
            push_number(self.text, value.abs());
        }
        self
    }

    #[inline(always)]
    pub fn sign(&mut self, value: f64) -> &mut Self {
        let opening = std::mem::take(&mut self.opening);
        let sign = if value.is_sign_negative() { b'-' } else { b'+' };
        if !opening || sign == b'-' {
            self.text.extend_from_slice(&[b' ', sign]);
        }
        self
    }

    #[inline(always)]
    pub fn term(&mut self, value: f64, name: &[u8]) -> &mut Self {
        self.factor(value, name.len()).word(name)
    }

    /// A term in a bracket. Without a second name it is a square, which SCIP takes only without blanks.
    #[inline]
    pub fn product(&mut self, value: f64, first: &[u8], second: Option<&[u8]>) -> &mut Self {
        match second {
            Some(second) => self.factor(value, first.len() + second.len()).word(first).word("*").word(second),
            None => self.term(value, first).attach("^2"),
        }
    }

    pub fn point(&mut self, x: f64, y: f64) {
        self.room(0).word("(").digits(x).attach(",").number(y).attach(")");
    }

    #[inline]
    pub fn end(&mut self) {
        self.text.push(b'\n');
    }
}

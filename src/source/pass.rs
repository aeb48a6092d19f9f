//! What one pass over the text comes to. A format may make several, to try its layouts.

use super::{Cursor, Input};
use crate::error::{Diagnostic, Error, ErrorKind, ReportMode, Result, Severity};
use crate::options::Options;

/// How much text past an error is searched for damage, which shows only at a checksum.
const SEARCHED_FOR_DAMAGE: u64 = 256 << 20;
/// The same for a stream that is no problem at all, and that may be a long download.
const SEARCHED_IN_FOREIGN_STREAM: u64 = 1 << 20;

/// It has a value, or an error among its diagnostics.
pub struct PassResult<T> {
    pub value: Option<T>,
    pub diagnostics: Vec<Diagnostic>,
}

impl<T> PassResult<T> {
    /// Runs `read` from the start of the text. It returns `None` only after it has reported an error.
    pub fn run(
        input: &Input,
        options: &Options,
        mode: ReportMode,
        read: impl FnOnce(&mut Cursor) -> Result<Option<T>>,
    ) -> Result<Self> {
        input.with_cursor(options, mode, |mut cursor| {
            let value = match read(&mut cursor) {
                Ok(value) => value,
                Err(Error::Parse(broken_off)) => {
                    cursor.report.abort(*broken_off);
                    None
                }
                Err(other) => return Err(other),
            };
            Ok(Self { value, diagnostics: cursor.report.finish() })
        })
    }

    pub fn refused(error: Diagnostic) -> Self {
        Self { value: None, diagnostics: vec![error] }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> PassResult<U> {
        PassResult { value: self.value.map(change), diagnostics: self.diagnostics }
    }

    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// The first error, unless it is about the bytes themselves, which no other layout mends.
    pub fn layout_error(&self) -> Option<&Diagnostic> {
        use ErrorKind::{CorruptArchive, FileChanged, LimitExceeded};
        self.first_error().filter(|error| !matches!(error.kind(), CorruptArchive | LimitExceeded | FileChanged))
    }

    /// This pass failed on the line `reached`. Tries `other`, and takes that if it succeeds or gets further.
    pub fn or_further(
        mut self,
        reached: u64,
        mode: ReportMode,
        other: impl Fn(ReportMode) -> Result<Self>,
    ) -> Result<Self> {
        // So that two problems are never in memory at once.
        self.value = None;
        let second = other(ReportMode::FirstError)?;
        if second.first_error().is_some_and(|error| error.line <= reached) {
            return Ok(self);
        }
        match mode {
            ReportMode::FirstError => Ok(second),
            ReportMode::AllFaults => other(mode),
        }
    }

    /// Gives each diagnostic its source line, in one more pass. `advise` may add help that follows from
    /// that line. If a compressed file proves damaged, that is the cause of whatever else went wrong.
    pub fn quote(&mut self, input: &Input, options: &Options, advise: fn(&mut Diagnostic, &[u8])) -> Result<()> {
        let searched = match self.first_error().map(Diagnostic::kind) {
            _ if input.compression.is_none() => 0,
            None | Some(ErrorKind::LimitExceeded | ErrorKind::CorruptArchive) => 0,
            Some(ErrorKind::UnknownFormat) if input.is_stream() => SEARCHED_IN_FOREIGN_STREAM,
            Some(_) => SEARCHED_FOR_DAMAGE,
        };
        let quoted = input.with_cursor(options, ReportMode::FirstError, |mut cursor| {
            cursor.quote(&mut self.diagnostics, advise)?;
            cursor.drain(searched)
        });
        match quoted {
            Err(Error::Parse(damage)) if searched > 0 && damage.kind() == ErrorKind::CorruptArchive => {
                self.diagnostics = vec![*damage];
            }
            Ok(()) | Err(Error::Parse(_)) => {}
            Err(other) => return Err(other),
        }
        for diagnostic in &mut self.diagnostics {
            diagnostic.default_column();
        }
        Ok(())
    }

    /// The value and its warnings, or the first error.
    pub fn into_result(self) -> Result<(T, Vec<Diagnostic>)> {
        if let Some(error) = self.first_error() {
            return Err(Error::Parse(Box::new(error.clone())));
        }
        Ok((self.value.expect("a pass without a value reports why"), self.diagnostics))
    }
}

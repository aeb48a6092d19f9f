//! Piecewise objectives, and general and nonlinear constraints. Each is one step.

use super::rows::sides;
use super::take::{failure, unsupported};
use super::{ParseResult, Parser};
use crate::builder::general::{STEEP_SLOPE, beyond};
use crate::error::LpError;
use crate::lp::piece::{ABSENT, ParseEvent, ParsedGeneralConstraint};
use crate::lp::warning::SyntaxWarning;
use crate::problem::GeneralConstraints;

const OPTIONS: [&str; 5] = ["funcpieces", "funcpiecelength", "funcpieceerror", "funcpieceratio", "funcnonlinear"];
const DEFAULT_OPTIONS: [f64; 5] = [0.0, 0.01, 0.001, -1.0, -1.0];

impl Parser<'_> {
    /// `x: (0, 1) (2, 0)`
    pub(super) fn piecewise_objective(&mut self) -> ParseResult {
        let mention = self.column_up_to(self.scanner.name_before_colon(self.at()), ABSENT)?;
        self.scanner.take(":");
        let points = self.points()?;
        self.piece.events.push(ParseEvent::Piecewise { mention, points });
        Ok(())
    }

    /// The two coordinates of one breakpoint or more.
    fn points(&mut self) -> ParseResult<Vec<f64>> {
        let (mut values, mut is_sorted) = (Vec::new(), true);
        while self.scanner.take("(") {
            let (at, x) = (self.at() as u32, self.finite_number()?);
            if let [.., previous, _] = values[..]
                && x < previous
                && std::mem::take(&mut is_sorted)
            {
                self.piece.events.push(ParseEvent::UnsortedBreakpoint { x, previous, at });
            }
            values.push(x);
            self.need_word(",", "a comma")?;
            values.push(self.finite_number()?);
            self.need_word(")", "`)`")?;
        }
        if values.is_empty() { Err(self.unexpected("a breakpoint")) } else { Ok(values) }
    }

    /// `name: y = x slope (0, 0) (1, 1) slope`
    pub(super) fn cplex_piecewise(&mut self) -> ParseResult {
        let (start, name, y) = (self.at(), self.label(), self.column(ABSENT)?);
        self.need_word("=", "`=`")?;
        let x = self.column(ABSENT)?;
        let (before, points, after) = (self.finite_number()?, self.points()?, self.finite_number()?);
        let (points, steep) = (points.as_chunks::<2>().0, || unsupported(start, STEEP_SLOPE));
        let first = beyond(points[0], before, -1.0).ok_or_else(steep)?;
        let last = beyond(points[points.len() - 1], after, 1.0).ok_or_else(steep)?;
        let values = [&first, points.as_flattened(), &last].concat();
        let kind = GeneralConstraints::PWL;
        self.add(ParsedGeneralConstraint {
            name,
            kind,
            mentions: vec![x, y],
            values,
            ..ParsedGeneralConstraint::default()
        })
    }

    /// `name: ( FuncPieces = 1 ) y = SIN ( x )`
    pub(super) fn general_constraint(&mut self) -> ParseResult {
        let mut function = ParsedGeneralConstraint { name: self.label(), ..ParsedGeneralConstraint::default() };
        let options = self.options()?;
        function.mentions.push(self.column(ABSENT)?);
        self.need_word("=", "`=`")?;
        let start = self.at();
        let kind = self.function_kind(&mut function)?;
        self.function_body(kind, &mut function)?;
        if !GeneralConstraints::fits(kind, function.mentions.len(), function.values.len()) {
            return Err(failure(start, LpError::WrongOperands { function: kind }));
        }
        if !matches!(kind, "MAX" | "MIN" | "AND" | "OR" | "NORM" | "NL" | "ABS") {
            // These have x before y.
            function.mentions.reverse();
            function.options = if kind == "PWL" { Vec::new() } else { options.to_vec() };
        }
        self.add(function)
    }

    fn options(&mut self) -> ParseResult<[f64; 5]> {
        let mut options = DEFAULT_OPTIONS;
        let scanner = &self.scanner;
        if scanner.peek() == b'(' && scanner.after_word(scanner.after_blanks(self.at() + 1), "func").is_some() {
            self.scanner.take("(");
            while !self.scanner.take(")") {
                let option = self.setting(&OPTIONS).ok_or_else(|| self.unexpected("an option, such as FuncPieces="))?;
                options[option] = self.number()?;
            }
        }
        Ok(options)
    }

    /// Takes the function's name. `LOG_10` is LOGA, with its base.
    fn function_kind(&mut self, function: &mut ParsedGeneralConstraint) -> ParseResult<&'static str> {
        let scanner = &self.scanner;
        let base = scanner.after_word(self.at(), "log_").and_then(|start| Some((start, scanner.number(start)?)));
        let end = base.map_or_else(|| scanner.after(self.at(), |byte| byte.is_ascii_alphabetic()), |(_, end)| end);
        let word = if base.is_some() { b"LOGA" } else { &scanner.text[self.at()..end] };
        let kinds = &GeneralConstraints::KINDS[..GeneralConstraints::NLCONS.into()];
        let kind = kinds.iter().position(|kind| kind.as_bytes().eq_ignore_ascii_case(word));
        let Some(kind) = kind.filter(|_| scanner.ends_word(end) || scanner.byte(end) == b'(') else {
            return Err(self.unexpected("a function, such as MAX or PWL"));
        };
        self.scanner.advance(base.map_or(end, |(start, _)| start));
        if base.is_some() {
            function.values.push(self.number()?);
        }
        function.kind = kind as u8;
        Ok(kinds[kind])
    }

    fn function_body(&mut self, kind: &str, function: &mut ParsedGeneralConstraint) -> ParseResult {
        if kind == "NL" {
            self.need_word(":", "a colon")?;
            return self.nodes(function);
        }
        if kind == "NORM" {
            self.need_word("(", "`(`")?;
            function.values.push(self.number()?);
            self.need_word(")", "`)`")?;
        }
        self.need_word("(", "`(`")?;
        self.operands(kind, function)?;
        self.need_word(")", "`)`")?;
        if kind == "PWL" {
            self.need_word(":", "a colon")?;
            function.values = self.points()?;
        }
        Ok(())
    }

    fn operands(&mut self, kind: &str, function: &mut ParsedGeneralConstraint) -> ParseResult {
        match kind {
            "POW" => {
                function.mentions.push(self.column(ABSENT)?);
                self.need_word("^", "`^`")?;
                function.values.push(self.number()?);
            }
            "EXPA" => {
                function.values.push(self.number()?);
                self.need_word("^", "`^`")?;
                function.mentions.push(self.column(ABSENT)?);
            }
            "POLY" => {
                self.monomial(function)?;
                while matches!(self.scanner.peek(), b'+' | b'-') {
                    self.monomial(function)?;
                }
            }
            _ => self.list_of_operands(matches!(kind, "MAX" | "MIN"), function)?,
        }
        Ok(())
    }

    fn list_of_operands(&mut self, takes_numbers: bool, function: &mut ParsedGeneralConstraint) -> ParseResult {
        while self.scanner.peek() != b')' {
            if takes_numbers && self.scanner.value(self.at()).is_some_and(|end| self.scanner.ends_word(end)) {
                function.values.push(self.number()?);
            } else {
                function.mentions.push(self.column(ABSENT)?);
            }
            if !self.scanner.take(",") && self.scanner.peek() != b')' {
                self.warn_at_next(SyntaxWarning::MissingComma);
            }
        }
        Ok(())
    }

    fn monomial(&mut self, function: &mut ParsedGeneralConstraint) -> ParseResult {
        let (sign, coefficient) = (self.sign().unwrap_or(1.0), self.coefficient()?);
        let mut power = 0.0;
        if coefficient.is_none() || !matches!(self.scanner.peek(), b'+' | b'-' | b')') {
            let (start, mention) = (self.at(), self.column(ABSENT)?);
            let name = |mention: usize| self.piece.names[mention].of(&self.scanner.text);
            match function.mentions.get(1) {
                None => function.mentions.push(mention),
                Some(&first) if name(first) == name(mention) => {}
                Some(_) => return Err(failure(start, LpError::WrongOperands { function: "POLY" })),
            }
            power = if self.scanner.take("^") { self.number()? } else { 1.0 };
        }
        function.values.extend([power, sign * coefficient.unwrap_or(1.0)]);
        Ok(())
    }

    /// `name: ( EXP , -1 , -1 ) ( VARIABLE , x , 0 ) >= 1`
    pub(super) fn nonlinear_constraint(&mut self) -> ParseResult {
        let (name, kind) = (self.label(), GeneralConstraints::NLCONS);
        let mut function =
            ParsedGeneralConstraint { name, kind, values: vec![0.0; 2], ..ParsedGeneralConstraint::default() };
        self.nodes(&mut function)?;
        let comparison = self.comparison("`(` or a comparison")?;
        (function.values[0], function.values[1]) = sides(comparison, self.bound()?);
        self.add(function)
    }

    /// An expression: the operation, data and parent of one node or more.
    fn nodes(&mut self, function: &mut ParsedGeneralConstraint) -> ParseResult {
        self.need_word("(", "`(`")?;
        for node in 0.. {
            self.node(node, function)?;
            if !self.scanner.take("(") {
                break;
            }
        }
        Ok(())
    }

    fn node(&mut self, node: usize, function: &mut ParsedGeneralConstraint) -> ParseResult {
        let end = self.scanner.after(self.at(), |byte| byte.is_ascii_alphanumeric());
        let is_word = |operation: &&str| operation.as_bytes().eq_ignore_ascii_case(&self.scanner.text[self.at()..end]);
        let operation = GeneralConstraints::OPERATIONS.iter().position(is_word);
        self.need(operation.map(|_| end), "an operation, such as PLUS")?;
        self.need_word(",", "a comma")?;
        let operation = operation.unwrap_or_default();
        let data = if GeneralConstraints::OPERATIONS[operation] == "VARIABLE" {
            function.variables.push(function.values.len() + 1);
            self.column(ABSENT)? as f64
        } else {
            self.finite_number()?
        };
        self.need_word(",", "a comma")?;
        let (start, parent) = (self.at(), self.number()?);
        if !GeneralConstraints::fits_parent(node, parent) {
            let found = self.scanner.text[start..self.scanner.position.last].into();
            let expected = "-1 as the first node's parent, and an earlier node as any other's";
            return Err(failure(start, LpError::UnexpectedToken { expected, found }));
        }
        function.values.extend([operation as f64, data, parent]);
        self.need_word(")", "`)`")
    }

    fn add(&mut self, function: ParsedGeneralConstraint) -> ParseResult {
        self.piece.events.push(ParseEvent::Function(Box::new(function)));
        Ok(())
    }
}

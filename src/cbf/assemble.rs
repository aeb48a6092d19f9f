//! From the lists of a file to a problem.

use super::blocks::blocks;
use super::bounds::{column_bounds, cones, row_bounds, row_cones};
use super::coordinates::Coordinates;
use super::declarations::triangle;
use super::keyword::Keyword;
use super::reader::ParsedFile;
use crate::builder::columns::CscBuilder;
use crate::builder::transpose::from_triplets;
use crate::error::{Report, Result};
use crate::memory::{Array, Buffer, ensure_room};
use crate::options::Options;
use crate::parallel;
use crate::problem::{CscMatrix, Problem, RowCones};

/// Fewer rows and columns than this are not worth a thread.
const PER_THREAD: usize = 1 << 16;

/// `None` if there are errors, which are then in `report`.
pub fn problem(mut file: ParsedFile, report: &mut Report, options: &Options) -> Result<Option<Problem>> {
    let is_mostly_claimed = is_mostly_claimed(&file);
    if report.strict {
        file.int.report_repeats(Keyword::Int, report)?;
    }
    if report.failed() || is_mostly_claimed {
        report_repeats(&file, report)?;
    }
    if report.failed() {
        return Ok(None);
    }
    if is_mostly_claimed {
        // The system grants each array by itself, and would kill the process as they are filled.
        ensure_room(declared_bytes(&file).saturating_mul(2))?;
    }
    let starts = first_columns(&file)?;
    let mut problem = Problem {
        sense: file.sense,
        offset: file.offset,
        a: matrix(&mut file, &starts, report, options)?,
        blocks: blocks(&mut file, report, options)?,
        origin: Some(file.origin()),
        ..Problem::default()
    };
    if !set_vectors(&mut problem, &file, &starts, options)? {
        report_repeats_in_vectors(&file, report)?;
    }
    Ok((!report.failed()).then_some(problem))
}

/// Whether the file declares far more rows and columns than it has entries for.
fn is_mostly_claimed(file: &ParsedFile) -> bool {
    let entries = file.acoord.len() + file.fcoord.len() + file.hcoord.len();
    (file.columns() + file.con.total) / 16 > entries + PER_THREAD
}

/// About how much memory the problem takes without any entries.
fn declared_bytes(file: &ParsedFile) -> usize {
    let parts = [(file.columns(), 32), (file.psdvar.columns, 24), (file.con.total, 18), (file.con.members, 12)];
    parts.iter().map(|&(count, bytes)| count.saturating_mul(bytes)).fold(0, usize::saturating_add)
}

fn report_repeats(file: &ParsedFile, report: &mut Report) -> Result<()> {
    file.acoord.report_repeats(Keyword::Acoord, report)?;
    file.fcoord.report_repeats(Keyword::Fcoord, report)?;
    file.hcoord.report_repeats(Keyword::Hcoord, report)?;
    file.dcoord.report_repeats(Keyword::Dcoord, report)?;
    report_repeats_in_vectors(file, report)
}

fn report_repeats_in_vectors(file: &ParsedFile, report: &mut Report) -> Result<()> {
    file.objacoord.report_repeats(Keyword::Objacoord, report)?;
    file.objfcoord.report_repeats(Keyword::Objfcoord, report)?;
    file.bcoord.report_repeats(Keyword::Bcoord, report)
}

/// The first column of each PSDVAR, counted from that of the first.
fn first_columns(file: &ParsedFile) -> Result<Buffer<i32>> {
    let mut end = 0;
    Buffer::collect(file.psdvar.orders.iter().map(|&order| {
        let start = end;
        end += triangle(order) as i32;
        start
    }))
}

/// The column of the position `(i, j)`, where `i <= j`, in a PSDVAR whose columns begin at `start`.
#[inline(always)]
fn column_in(start: i32, i: i32, j: i32) -> i32 {
    start + triangle(j) as i32 + i
}

/// Takes ACOORD and FCOORD out of `file`.
fn matrix(file: &mut ParsedFile, starts: &[i32], report: &mut Report, options: &Options) -> Result<CscMatrix> {
    let (of_scalars, of_matrices) = (std::mem::take(&mut file.acoord), std::mem::take(&mut file.fcoord));
    let mut a = columns_of(of_scalars, Keyword::Acoord, file.var.total, report, options)?;
    if of_matrices.len() > 0 {
        let of_matrices = by_row_and_column(of_matrices, starts);
        a.append(columns_of(of_matrices, Keyword::Fcoord, file.psdvar.columns, report, options)?)?;
    }
    a.finish(file.con.total, file.columns())
}

fn by_row_and_column(entries: Coordinates<4>, starts: &[i32]) -> Coordinates<2> {
    let Coordinates { indices: [rows, mut matrices, smaller, larger], values, lines } = entries;
    for ((matrix, &i), &j) in matrices.iter_mut().zip(smaller.iter()).zip(larger.iter()) {
        *matrix = column_in(starts[*matrix as usize], i, j);
    }
    Coordinates { indices: [rows, matrices], values, lines }
}

/// A repeated entry is reported, and leaves the matrix empty.
fn columns_of(
    mut entries: Coordinates<2>,
    keyword: Keyword,
    width: usize,
    report: &mut Report,
    options: &Options,
) -> Result<CscBuilder> {
    let [rows, columns] = &mut entries.indices;
    let matrix = from_triplets(rows, columns, std::mem::take(&mut entries.values), width, options)?;
    if matrix.is_none() {
        entries.report_repeats(keyword, report)?;
    }
    Ok(matrix.unwrap_or_default())
}

/// Sets all that has a value for each row or column. Returns false if a vector has an entry twice.
fn set_vectors(problem: &mut Problem, file: &ParsedFile, starts: &[i32], options: &Options) -> Result<bool> {
    let (m, n) = (file.con.total, file.columns());
    let (mut rows, mut costs, mut column_cones) = (Ok(None), Ok(None), Ok(Default::default()));
    let (mut lower, mut upper) = (Ok(Buffer::default()), Ok(Buffer::default()));
    let jobs: [&mut (dyn FnMut() + Send); 5] = [
        &mut || rows = RowParts::of(file),
        &mut || lower = column_bounds(&file.var, n, |(lower, _)| lower),
        &mut || upper = column_bounds(&file.var, n, |(_, upper)| upper),
        &mut || column_cones = cones(&file.var),
        &mut || costs = objective(file, starts),
    ];
    parallel::each(options.threads_for((m + n) / PER_THREAD), jobs.into_iter(), |job| job());
    let (Some(rows), Some(costs)) = (rows?, costs?) else { return Ok(false) };
    (problem.row_lower, problem.row_upper, problem.row_cones) = (rows.lower, rows.upper, rows.cones);
    (problem.row_kind, problem.lazy_level) = (Buffer::zeroed(m)?.finish(), Buffer::zeroed(m)?.finish());
    (problem.c, problem.cones) = (costs, column_cones?);
    (problem.col_lower, problem.col_upper) = (lower?.finish(), upper?.finish());
    let mut integrality = Buffer::zeroed(n)?;
    file.int.mark(&mut integrality);
    problem.integrality = integrality.finish();
    Ok(true)
}

struct RowParts {
    lower: Array<f64>,
    upper: Array<f64>,
    cones: RowCones,
}

impl RowParts {
    /// `None` if a row has two constants.
    fn of(file: &ParsedFile) -> Result<Option<Self>> {
        let mut b = Buffer::zeroed(file.con.total)?;
        if !scatter(&mut b, file.bcoord.indices[0].iter().copied(), &file.bcoord.values) {
            return Ok(None);
        }
        let cones = row_cones(&file.con, &b)?;
        let (lower, upper) = row_bounds(&file.con, b)?;
        Ok(Some(Self { lower: lower.finish(), upper: upper.finish(), cones }))
    }
}

/// `None` if a column has two costs.
fn objective(file: &ParsedFile, starts: &[i32]) -> Result<Option<Array<f64>>> {
    let mut c = Buffer::zeroed(file.columns())?;
    let (of_scalars, of_matrices) = c.split_at_mut(file.var.total);
    let [matrices, i, j] = &file.objfcoord.indices;
    let columns = (0..matrices.len()).map(|k| column_in(starts[matrices[k] as usize], i[k], j[k]));
    let is_sound = scatter(of_scalars, file.objacoord.indices[0].iter().copied(), &file.objacoord.values)
        && scatter(of_matrices, columns, &file.objfcoord.values);
    Ok(is_sound.then(|| c.finish()))
}

/// Puts `values`, of which none is 0, into a vector of zeros. Returns false if a position comes twice.
fn scatter(vector: &mut [f64], positions: impl Iterator<Item = i32>, values: &[f64]) -> bool {
    // To read a fresh page before writing it would cost a second fault, and rising positions need no look.
    let mut unwritten = 0;
    for (position, &value) in positions.map(|position| position as usize).zip(values) {
        if position < unwritten && vector[position] != 0.0 {
            return false;
        }
        vector[position] = value;
        unwritten = unwritten.max(position + 1);
    }
    true
}

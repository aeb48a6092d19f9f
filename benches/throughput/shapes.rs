//! Generated files. Each imitates a family of real ones and stresses another part of a reader.

use std::collections::BTreeSet;
use std::io::{Result, Write};

use fastrand::Rng;

use crate::encoder::{Decimal, Item, Model};

/// Writes a file of about `scale` × 90 to 400 MB, and returns its number of entries in `A`, `Q`, the sets and the blocks.
pub type Shape = fn(&mut dyn Write, &mut Rng, f64) -> Result<usize>;

pub const SHAPES: [(&str, Shape); 11] = [
    ("scatter.mps", scatter),
    ("energy.mps", energy),
    ("binary.mps", binary),
    ("quadratic.mps", quadratic),
    ("sdp.dat-s", sdp),
    ("grid.lp", grid),
    ("cover.lp", cover),
    ("labelled.lp", labelled),
    ("dense.lp", dense),
    ("sets.mps", sets),
    ("conic.cbf", conic),
];

/// For each size of small file: the name of its folder, how many there are, and their scale as [`scatter`] files.
pub const SMALL_FILES: [(&str, usize, f64); 2] = [("files of 10 kB", 2000, 4e-5), ("files of 300 kB", 200, 1.1e-3)];

fn scaled(count: usize, scale: f64) -> usize {
    ((count as f64 * scale) as usize).max(12)
}

/// A number of 16 or 17 digits.
fn real(random: &mut Rng) -> f64 {
    (0.01 + 2.0 * random.f64()) * if random.bool() { 1.0 } else { -1.0 }
}

/// A distinct name of eight characters for each `i`, in no order.
pub fn row_code(i: usize) -> String {
    let code = (i as u64).wrapping_mul(0x5_DEEC_E66D);
    let letter = |place: u64| char::from(b"ABCDEFGHJKLMNPQRSTUVWXYZ23456789"[(code >> (5 * place)) as usize % 32]);
    ['R'].into_iter().chain((0..7).map(letter)).collect()
}

/// Fixed layout, two entries a line, rows drawn at random: look-ups miss the cache.
pub fn scatter(out: &mut dyn Write, random: &mut Rng, scale: f64) -> Result<usize> {
    let (rows, n, mut entries): (Vec<_>, _, _) =
        ((0..scaled(500_000, scale)).map(row_code).collect(), scaled(800_000, scale), 0);
    writeln!(out, "NAME          SCATTER\nROWS\n N  COST")?;
    rows.iter().zip("LGE".chars().cycle()).try_for_each(|(row, kind)| writeln!(out, " {kind}  {row}"))?;
    writeln!(out, "COLUMNS")?;
    for j in 0..n {
        let mut picked = Vec::from_iter(BTreeSet::from_iter((0..9).map(|_| random.usize(..rows.len()))));
        random.shuffle(&mut picked);
        entries += picked.len();
        let names = ["COST"].into_iter().chain(picked.iter().map(|&i| &rows[i][..]));
        let cells: Vec<_> =
            names.map(|row| format!("{row:<8}  {:>12}", f64::from(random.u32(1..99_999)) / 100.0)).collect();
        cells.chunks(2).try_for_each(|pair| writeln!(out, "    X{j:07X}  {}", pair.join("   ")))?;
    }
    writeln!(out, "RHS")?;
    (0..rows.len()).step_by(2).try_for_each(|i| writeln!(out, "    RHS       {}  {:>12}", rows[i], i % 977 + 1))?;
    writeln!(out, "RANGES")?;
    rows.iter().step_by(50).try_for_each(|row| writeln!(out, "    RNG       {row}  {:>12}", 2.5))?;
    writeln!(out, "BOUNDS")?;
    (0..n).step_by(2).try_for_each(|j| writeln!(out, " UP BND       X{j:07X}  {:>12}", j % 89 + 1))?;
    writeln!(out, "ENDATA").map(|()| entries)
}

/// Free layout as modelling tools write it: long names, long numbers, banded rows.
fn energy(out: &mut dyn Write, random: &mut Rng, scale: f64) -> Result<usize> {
    let (nodes, hours) = (100, scaled(4000, scale));
    let grid = || (0..nodes).flat_map(|node| (0..hours).map(move |hour| (node, hour)));
    let row = |kind: &str, node: usize, hour: usize| format!("c_{kind}(region_{},t{})_", node % nodes, hour % hours);
    writeln!(out, "NAME energy\nOBJSENSE\n MIN\nROWS\n N  total_cost")?;
    for (sense, kind) in [("E", "e_balance"), ("L", "u_ramp_limit")] {
        grid().try_for_each(|(a, t)| writeln!(out, " {sense}  {}", row(kind, a, t)))?;
    }
    writeln!(out, "COLUMNS")?;
    for (family, (a, t)) in
        ["dispatch", "storage_level"].into_iter().flat_map(|family| grid().map(move |at| (family, at)))
    {
        for target in
            ["total_cost".into(), row("e_balance", a, t), row("e_balance", a + 1, t), row("u_ramp_limit", a, t + 1)]
        {
            writeln!(out, "     {family}(region_{a},t{t}) {target} {}", real(random))?;
        }
    }
    writeln!(out, "RHS")?;
    grid().try_for_each(|(a, t)| writeln!(out, "     RHS {} {}", row("e_balance", a, t), random.f64() * 900.0))?;
    writeln!(out, "BOUNDS")?;
    grid().try_for_each(|(a, t)| writeln!(out, " UP BOUND dispatch(region_{a},t{t}) {}", random.f64() * 5000.0))?;
    grid().try_for_each(|(a, t)| writeln!(out, " FR BOUND storage_level(region_{a},t{t})"))?;
    writeln!(out, "ENDATA").map(|()| 6 * nodes * hours)
}

/// A MIP as solvers write it: numbered names, unit coefficients, markers, many short columns.
pub fn binary(out: &mut dyn Write, random: &mut Rng, scale: f64) -> Result<usize> {
    let (m, n) = (scaled(300_000, scale), scaled(1_500_000, scale));
    writeln!(out, "NAME binary\nROWS\n N  obj")?;
    (0..m).try_for_each(|i| writeln!(out, " G  c{i}"))?;
    writeln!(out, "COLUMNS\n    MARKER    'MARKER'                 'INTORG'")?;
    for j in 0..n {
        writeln!(out, "    x{j:<8} obj       {}", random.u8(1..=100))?;
        let rows =
            BTreeSet::from([0, random.usize(1..m / 3), m / 3 + random.usize(1..m / 3)].map(|step| (j / 5 + step) % m));
        rows.iter().try_for_each(|i| writeln!(out, "    x{j:<8} c{i:<8} 1"))?;
    }
    writeln!(out, "    MARKER    'MARKER'                 'INTEND'\nRHS")?;
    (0..m).try_for_each(|i| writeln!(out, "    RHS1      c{i:<8} 1"))?;
    writeln!(out, "BOUNDS")?;
    (0..n).try_for_each(|j| writeln!(out, " BV BND1      x{j}"))?;
    writeln!(out, "ENDATA").map(|()| 3 * n)
}

/// A QP whose Hessian is most of the file.
fn quadratic(out: &mut dyn Write, random: &mut Rng, scale: f64) -> Result<usize> {
    let n = scaled(200_000, scale);
    let mut entries = 2 * n;
    writeln!(out, "NAME quadratic\nROWS\n N  obj\n E  budget\nCOLUMNS")?;
    (0..n).try_for_each(|j| writeln!(out, "    w{j} obj {:.12} budget 1", -random.f64()))?;
    writeln!(out, "RHS\n    rhs budget 1\nQUADOBJ")?;
    for j in 0..n {
        let below: BTreeSet<_> = (0..20).map(|_| random.usize(j..n.min(j + 5000))).filter(|&i| i != j).collect();
        entries += below.len();
        writeln!(out, "    w{j} w{j} 50")?;
        below.iter().try_for_each(|i| writeln!(out, "    w{j} w{i} {:.12}", 0.01 + 0.99 * random.f64()))?;
    }
    writeln!(out, "ENDATA").map(|()| entries)
}

/// Sparse SDPA: many constraint matrices over a few blocks, with long numbers.
fn sdp(out: &mut dyn Write, random: &mut Rng, scale: f64) -> Result<usize> {
    let n = scaled(50_000, scale);
    let (c, mut entries): (Vec<_>, _) = ((0..n).map(|_| real(random).to_string()).collect(), n + 1);
    writeln!(out, "{n}\n5\n300 300 120 40 -5000\n{}", c.join(" "))?;
    for k in 0..=n {
        for (block, size) in (1..).zip([300, 300, 120, 40]) {
            let pairs = (0..25).map(|_| (random.u32(1..=size), random.u32(1..=size)));
            let positions: BTreeSet<_> = pairs.map(|(i, j)| (i.min(j), i.max(j))).collect();
            entries += positions.len();
            positions.iter().try_for_each(|(i, j)| writeln!(out, "{k} {block} {i} {j} {}", real(random)))?;
        }
        writeln!(out, "{k} 5 {0} {0} 1.0", k % 5000 + 1)?;
    }
    Ok(entries)
}

/// LP format as linopy writes it: a term a line, numbered names, and bounds on every column.
fn grid(out: &mut dyn Write, random: &mut Rng, scale: f64) -> Result<usize> {
    let (m, n, mut entries) = (scaled(2_500_000, scale), scaled(2_000_000, scale), 0);
    writeln!(out, "min\n\nobj:\n")?;
    (0..n).step_by(2).try_for_each(|j| writeln!(out, "{:+.10} x{j}", 1.0 + 89.0 * random.f64()))?;
    writeln!(out, "\ns.t.\n")?;
    for i in 0..m {
        let terms = [
            (n / 2, format!("{:+.12}", -0.01 - random.f64())),
            (0, "+1".into()),
            (1, "-1".into()),
            (5, "+0.95".into()),
        ];
        writeln!(out, "c{i}:")?;
        terms[..2 + i % 3].iter().try_for_each(|(step, value)| writeln!(out, "{value} x{}", (i + step) % n))?;
        entries += 2 + i % 3;
        match i % 3 {
            0 => writeln!(out, "<= +0\n")?,
            1 => writeln!(out, ">= +0\n")?,
            _ => writeln!(out, "= {:+.9}\n", 900.0 * random.f64())?,
        }
    }
    writeln!(out, "\nbounds\n")?;
    (0..n).try_for_each(|j| writeln!(out, "{} <= x{j} <= +inf", if j % 3 == 0 { "+0" } else { "-inf" }))?;
    writeln!(out, "\nend").map(|()| entries)
}

/// Writes `words` six to a line.
fn wrapped(out: &mut dyn Write, words: impl Iterator<Item = String>) -> Result<()> {
    words.enumerate().try_for_each(|(k, word)| write!(out, "{}{word}", if k % 6 == 5 { "\n   " } else { " " }))
}

/// LP format as solvers write it: wrapped lines, unit coefficients left out, columns at random.
fn cover(out: &mut dyn Write, random: &mut Rng, scale: f64) -> Result<usize> {
    let (m, n, mut entries) = (scaled(600_000, scale), scaled(1_000_000, scale), 0);
    write!(out, "Minimize\n obj:")?;
    wrapped(out, (0..n).map(|j| format!("+ {} y#{j}", random.u8(2..100))))?;
    writeln!(out, "\nSubject To")?;
    for i in 0..m {
        let columns: BTreeSet<_> = (0..6 + i % 20).map(|_| random.usize(..n)).collect();
        entries += columns.len();
        write!(out, " need_{i}:")?;
        wrapped(out, columns.iter().map(|j| format!("{} y#{j}", if j % 5 == 0 { "- 2" } else { "+" })))?;
        writeln!(out, " >= 1")?;
    }
    writeln!(out, "Binaries")?;
    wrapped(out, (0..n).map(|j| format!("y#{j}")))?;
    writeln!(out, "\nEnd").map(|()| entries)
}

/// LP format as Pyomo writes it with labels: long names that first appear in the rows, and long numbers.
fn labelled(out: &mut dyn Write, random: &mut Rng, scale: f64) -> Result<usize> {
    let (nodes, hours) = (100, scaled(6000, scale));
    let grid = || (0..nodes).flat_map(|node| (0..hours).map(move |hour| (node, hour)));
    let column =
        |family: &str, node: usize, hour: usize| format!("{family}(region_{}_t{})", node % nodes, hour % hours);
    writeln!(out, "min\ntotal_cost:")?;
    grid().try_for_each(|(a, t)| writeln!(out, "{:+} {}", real(random), column("dispatch", a, t)))?;
    writeln!(out, "\ns.t.")?;
    for (a, t) in grid() {
        writeln!(out, "\nc_e_balance(region_{a}_t{t})_:")?;
        for (family, a, t) in
            [("dispatch", a, t), ("flow", a, t), ("flow", a + 1, t), ("level", a, t), ("level", a, t + 1)]
        {
            writeln!(out, "{:+} {}", real(random), column(family, a, t))?;
        }
        writeln!(out, "= {}", 900.0 * random.f64())?;
    }
    writeln!(out, "\nbounds")?;
    for (family, lower) in [("dispatch", "0"), ("flow", "-inf"), ("level", "0")] {
        grid().try_for_each(|(a, t)| writeln!(out, "   {lower} <= {} <= +inf", column(family, a, t)))?;
    }
    writeln!(out, "end").map(|()| 5 * nodes * hours)
}

/// A QUBO in LP format: a dense `Q` whose terms follow an order of the columns other than that of their first mention.
fn dense(out: &mut dyn Write, random: &mut Rng, scale: f64) -> Result<usize> {
    let n = scaled(4000, scale.sqrt());
    let mut columns: Vec<_> = (0..n).map(|j| format!("hold#{}#{}", j / 50, j % 50)).collect();
    write!(out, "Minimize\n obj:")?;
    wrapped(out, columns.iter().map(|column| format!("-{} {column}", random.u8(1..100))))?;
    random.shuffle(&mut columns);
    let pairs = (0..n).flat_map(|j| (j + 1..n).step_by(2).map(move |i| (i, j)));
    write!(out, " + [")?;
    wrapped(out, pairs.clone().map(|(i, j)| format!("+{} {} * {}", random.u16(1..5000), columns[j], columns[i])))?;
    writeln!(out, " ] / 2\nSubject To\n one: {} >= 1\nBinaries", columns[0])?;
    wrapped(out, columns.into_iter())?;
    writeln!(out, "\nEnd").map(|()| 1 + pairs.count())
}

/// Piecewise linear functions as special ordered sets, which are half of the file.
fn sets(out: &mut dyn Write, random: &mut Rng, scale: f64) -> Result<usize> {
    let (m, points) = (scaled(300_000, scale), 5);
    writeln!(out, "NAME sets\nROWS\n N  obj")?;
    (0..m).try_for_each(|i| writeln!(out, " E  convex{i}"))?;
    writeln!(out, "COLUMNS")?;
    (0..m * points).try_for_each(|j| writeln!(out, "    l{j} obj {} convex{} 1", random.u8(1..100), j / points))?;
    writeln!(out, "RHS")?;
    (0..m).try_for_each(|i| writeln!(out, "    rhs convex{i} 1"))?;
    writeln!(out, "SOS")?;
    for i in 0..m {
        writeln!(out, " S2 curve{i}")?;
        (0..points).try_for_each(|k| writeln!(out, "    l{} {}", i * points + k, 2.5 * (k + 1) as f64))?;
    }
    writeln!(out, "ENDATA").map(|()| 2 * m * points)
}

/// CBF as modelling tools write it: small cones of affine rows, and coordinates in row order, which must be transposed.
fn conic(out: &mut dyn Write, random: &mut Rng, scale: f64) -> Result<usize> {
    let (cones, n, each) = (scaled(500_000, scale), scaled(1_200_000, scale), 5);
    let m = 4 * cones;
    writeln!(out, "VER\n3\n\nOBJSENSE\nMIN\n\nVAR\n{n} 2\nL+ {}\nF {}", n / 3, n - n / 3)?;
    writeln!(out, "\nCON\n{m} {}\nL= {cones}", 1 + cones)?;
    (0..cones).try_for_each(|k| writeln!(out, "{} 3", if k % 8 == 0 { "EXP" } else { "Q" }))?;
    writeln!(out, "\nOBJACOORD\n{}", n.div_ceil(4))?;
    (0..n).step_by(4).try_for_each(|j| writeln!(out, "{j} {}", real(random)))?;
    writeln!(out, "\nACOORD\n{}", each * m)?;
    for i in 0..m {
        // A column from each fifth, so that none comes twice.
        let columns = (0..each).map(|k| k * (n / each) + random.usize(..n / each)).collect::<Vec<_>>();
        columns.iter().try_for_each(|j| writeln!(out, "{i} {j} {}", real(random)))?;
    }
    writeln!(out, "\nBCOORD\n{}", m.div_ceil(2))?;
    (0..m).step_by(2).try_for_each(|i| writeln!(out, "{i} {}", real(random)))?;
    Ok(each * m)
}

/// An LP like those in Netlib's compressed form: short names, short columns, and few distinct numbers.
pub fn netlib(random: &mut Rng) -> Model {
    let (m, n, each) = (50_000, 150_000, 6);
    let mut number =
        || Decimal { digits: random.i64(1..400) * random.choice([1, -1]).unwrap(), exponent: random.i8(-2..1) };
    let rows = (0..m).map(|i| (if i == 0 { 'N' } else { 'L' }, format!("R{i}"))).collect();
    let mut model = Model { name: "NETLIB".into(), rows, ..Model::default() };
    let [columns, rhs, _, bounds] = &mut model.sections;
    rhs.push(Item::Name("RHS".into()));
    rhs.extend((1..m).step_by(2).map(|i| Item::Entry(i, number())));
    bounds.push(Item::Name("BOUND".into()));
    for j in 0..n {
        columns.push(Item::Name(format!("C{j}")));
        columns.extend((0..each).map(|k| Item::Entry(k * (m / each) + j * (k + 1) % (m / each), number())));
        bounds.extend((j % 4 == 0).then(|| Item::Bound(1, j, number())));
    }
    model
}

//! Reads the cells of one sheet of an xlsx workbook.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::{Unpacker, damaged};
use crate::formats::ReadError;
use crate::formats::error::excerpt;
use crate::graph::Warning;
use crate::message::message;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// How many sheets a message lists.
const MAX_LISTED: usize = 20;
/// Stands for a formula with no stored result. No other cell can hold a zero byte.
pub const UNCOMPUTED: &str = "\0";

#[derive(Default)]
pub struct Sheet {
    /// Those that have cells, in order.
    pub rows: Vec<SheetRow>,
    pub width: usize,
    /// Whether it has formulas, and 0 is stored as the result of each.
    has_only_zero_results: bool,
}

pub struct SheetRow {
    pub index: usize,
    /// Those that are not empty, with their columns, in order.
    pub cells: Vec<(usize, String)>,
}

/// The sheet that is `wanted`, by name or by number from 1, or else the first with cells. Hidden
/// sheets come last.
pub(super) fn sheet(
    bytes: &[u8],
    wanted: Option<&str>,
    unpacker: &Unpacker,
    warnings: &mut Vec<Warning>,
) -> Result<Sheet, ReadError> {
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(broken)?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let listed: Vec<_> = sheets.iter().take(MAX_LISTED).map(|sheet| excerpt(&sheet.name)).collect();
    let listed = listed.join(", ");
    if let Some(wanted) = wanted {
        let by_name = sheets.iter().find(|it| it.name.to_lowercase() == wanted.to_lowercase());
        let by_number = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let Some(sheet) = by_name.or_else(by_number) else {
            let wanted = excerpt(wanted);
            let message = message!("there is no sheet {wanted}; set {SHEET} to one of {listed}");
            return Err(ReadError::Unsupported(message));
        };
        sheets = vec![sheet.clone()];
    }
    let (visible, hidden): (Vec<_>, _) =
        sheets.iter().partition(|sheet| sheet.visible == SheetVisible::Visible);
    for candidate in [visible, hidden].concat() {
        let sheet = read(&mut workbook, &candidate.name, unpacker)?;
        if sheet.rows.is_empty() {
            continue;
        }
        let name = excerpt(&candidate.name);
        let what = message!("sheets other than {name} not read ({SHEET} picks one of {listed})");
        warnings.extend(Warning::counted("furtherSheets", sheets.len() as u64 - 1, what));
        if sheet.has_only_zero_results {
            let message = "every formula has the result 0, which some programs store without \
                           computing it; if that is wrong, recalculate and save in a spreadsheet";
            warnings.push(Warning { kind: "formulas", message: message.into(), count: None });
        }
        return Ok(sheet);
    }
    Ok(Sheet::default())
}

fn read(workbook: &mut Workbook, name: &str, unpacker: &Unpacker) -> Result<Sheet, ReadError> {
    let merged = workbook.merge_cells_by_sheet_name(name).map_err(broken)?;
    let mut cells = workbook.worksheet_cells_reader(name).map_err(broken)?;
    let (mut rows, mut width) = (Vec::<SheetRow>::new(), 0);
    let (mut held, mut size, mut last, mut are_results_zero) = (0, 0, None, None);
    let mut admit = |text: &str| {
        size += text.len() as u64;
        held += (size_of::<(usize, String)>() + text.len()) as u64;
        unpacker.admit(size).and(unpacker.admit_held(held))
    };
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(broken)? {
        let text = match cell.value {
            DataRef::Empty if cell.formula.is_some() => UNCOMPUTED.into(),
            ref value => cell_text(value),
        };
        if text.is_empty() {
            continue;
        } else if last.replace(cell.pos) >= Some(cell.pos) {
            return Err(damaged(&"its cells are out of order", 1));
        } else if cell.formula.is_some() {
            *are_results_zero.get_or_insert(true) &= text == "0";
        }
        admit(&text)?;
        let (index, column) = (cell.pos.0 as usize, cell.pos.1 as usize);
        width = width.max(column + 1);
        match rows.last_mut().filter(|row| row.index == index) {
            Some(row) => row.cells.push((column, text)),
            None => rows.push(SheetRow { index, cells: vec![(column, text)] }),
        }
    }
    // The table's reader goes through the empty cells too.
    unpacker.admit((rows.len() * width) as u64)?;
    // A merged cell stands for each of its rows. Across columns it is a title, and stays one cell.
    for region in merged {
        let place =
            |row: &SheetRow| row.cells.binary_search_by_key(&region.start.1, |it| it.0 as _);
        let Ok(top) = rows.binary_search_by_key(&region.start.0, |row| row.index as _) else {
            continue;
        };
        let Ok(cell) = place(&rows[top]).map(|at| rows[top].cells[at].clone()) else { continue };
        for row in rows[top + 1..].iter_mut().take_while(|it| it.index <= region.end.0 as usize) {
            admit(&cell.1)?;
            if let Err(at) = place(row) {
                row.cells.insert(at, cell.clone());
            }
        }
    }
    Ok(Sheet { rows, width, has_only_zero_results: are_results_zero == Some(true) })
}

fn cell_text(value: &DataRef) -> String {
    let plain = |text: &str| text.trim().replace("\r\n", "\n").replace('\0', "");
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::SharedString(text) => plain(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            plain(text)
        }
        DataRef::DateTime(moment)
            if moment.is_datetime() && (1.0..3e6).contains(&moment.as_f64()) =>
        {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let text = format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}");
            text.trim_end_matches(" 00:00:00").into()
        }
        DataRef::DateTime(moment) => moment.as_f64().to_string(),
        DataRef::Error(_) => "#N/A".into(),
    }
}

fn broken(error: XlsxError) -> ReadError {
    damaged(&error, 1)
}

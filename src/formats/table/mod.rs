//! Edge lists.

use super::ReadError;
use super::error::refuse;
use super::intake::Intake;
use super::words::Lines;

pub(super) fn read(intake: &mut Intake) -> Result<(), ReadError> {
    let mut lines = Lines::of(intake.text);
    while let Some(line) = intake.next_line(&mut lines, &['#', '%'])? {
        let mut words = line.split_ascii_whitespace();
        let (Some(u), Some(v)) = (words.next(), words.next()) else {
            refuse!("an edge needs two ends; complete the line")
        };
        let (u, v) = (intake.builder.word(u)?, intake.builder.word(v)?);
        intake.builder.edge(u, v)?;
    }
    Ok(())
}

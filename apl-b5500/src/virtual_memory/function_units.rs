//! The two storage units of a function (Figure 11).

use super::ordered::OrderedUnit;
use super::pages::{MemoryResult, Pages};
use super::sequential::SequentialUnit;
use super::{damaged, decode, encode};
use crate::function::{Function, Line, LineNumber};

/// A function in virtual memory.
#[derive(Default)]
pub(super) struct FunctionUnits {
    /// The function label unit: each line's number, with the address of its text.
    labels: OrderedUnit,
    /// The function text unit. The header, with the function's controls, is line zero.
    text: SequentialUnit,
}

impl FunctionUnits {
    pub fn store(pages: &mut Pages, function: &Function) -> MemoryResult<FunctionUnits> {
        let mut units = FunctionUnits::default();
        let heading = encode(&Function { lines: Vec::new(), ..function.clone() });
        let lines = function.lines.iter().map(|line| (line.number, line.text.as_bytes()));
        let stored = [(LineNumber(0), heading.as_slice())].into_iter().chain(lines).try_for_each(
            |(LineNumber(number), text)| {
                let address = units.text.store(pages, text)?;
                units.labels.insert(pages, &number.to_be_bytes(), &encode(&address))
            },
        );
        if let Err(error) = stored {
            units.erase(pages);
            return Err(error);
        }
        Ok(units)
    }

    pub fn contents(&self, pages: &mut Pages) -> MemoryResult<Function> {
        let mut entries = self.labels.entries(pages)?.into_iter();
        let (_, address) = entries.next().ok_or_else(damaged)?;
        let mut function: Function = decode(&self.text.contents(pages, decode(&address)?)?)?;
        for (key, address) in entries {
            let number = LineNumber(u32::from_be_bytes(key.try_into().map_err(|_| damaged())?));
            let text = String::from_utf8(self.text.contents(pages, decode(&address)?)?);
            function.lines.push(Line { number, text: text.map_err(|_| damaged())? });
        }
        Ok(function)
    }

    pub fn erase(self, pages: &mut Pages) {
        self.labels.erase(pages);
        self.text.erase(pages);
    }
}

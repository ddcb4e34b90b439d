//! Esri ASCII grids: a header of keywords with their numbers, then the heights row by row from the north.

use std::collections::HashMap;
use std::io::{BufReader, Bytes, Read};

use super::{HeightSamples, checked_grid};
use crate::assets::raster::{ElevationTags, HeightHeader, Units, cell_from_unknown_units};
use crate::source::{BufReadSeek, FileStamp, extension_of};

const KEYWORDS: [&str; 10] =
    ["ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value"];
const MAX_WORD_BYTES: usize = 400;

/// Reads a file word by word, since it may be far larger than its heights.
struct Words {
    bytes: Bytes<BufReader<Box<dyn BufReadSeek>>>,
    /// The current word, which is empty at the end of the file.
    current: String,
    line: usize,
    next_line: usize,
}

pub fn is_ascii_grid(file: &FileStamp) -> bool {
    let has_keyword = file.read_part(0, 5).is_ok_and(|start| start.eq_ignore_ascii_case(KEYWORDS[0].as_bytes()));
    has_keyword || extension_of(&file.path) == "asc"
}

pub fn header(file: &FileStamp) -> Result<HeightHeader, String> {
    Words::open(file)?.header()
}

pub fn read(file: &FileStamp) -> Result<HeightSamples, String> {
    let mut words = Words::open(file)?;
    let HeightHeader { size: grid, tags } = words.header()?;
    let cells = grid[0] * grid[1];
    let mut values = Vec::with_capacity(cells.min(file.length() as usize / 2));
    while !words.current.is_empty() {
        if values.len() == cells {
            return Err(format!("line {} has more heights than the {cells} that the header states", words.line));
        }
        values.push(words.number()? as f32);
    }
    let count = values.len();
    if count < cells {
        return Err(format!("it has {count} of the {cells} heights that its header states; it may be cut off"));
    }
    Ok(HeightSamples { grid, values, white: None, tags })
}

impl Words {
    fn open(file: &FileStamp) -> Result<Self, String> {
        let bytes = BufReader::new(file.open()?).bytes();
        let mut words = Self { bytes, current: String::new(), line: 1, next_line: 1 };
        words.advance()?;
        Ok(words)
    }

    fn header(&mut self) -> Result<HeightHeader, String> {
        let mut stated = HashMap::new();
        while let Some(keyword) = KEYWORDS.into_iter().find(|keyword| self.current.eq_ignore_ascii_case(keyword)) {
            self.advance()?;
            stated.insert(keyword, self.number()?);
        }
        let either = |first, second| stated.get(first).or(stated.get(second)).copied();
        let (Some(&columns), Some(&rows)) = (stated.get("ncols"), stated.get("nrows")) else {
            let remedy = "convert other kinds of text with `gdal_translate IN out.tif`";
            return Err(format!("it does not start with the NCOLS and NROWS of an Esri ASCII grid; {remedy}"));
        };
        let size = checked_grid(columns as usize, rows as usize)?;
        let cell = either("dx", "cellsize").zip(either("dy", "cellsize")).map(|(across, down)| {
            let west = either("xllcorner", "xllcenter").unwrap_or_default();
            let south = either("yllcorner", "yllcenter").unwrap_or_default();
            cell_from_unknown_units([across, down], [west, south + down * rows / 2.0])
        });
        let missing = stated.get("nodata_value").map(|&value| value as f32);
        Ok(HeightHeader { size, tags: ElevationTags { units: Units::Metres, missing, cell, ..Default::default() } })
    }

    /// Parses the current word, and moves to the next.
    fn number(&mut self) -> Result<f64, String> {
        let parsed = self.current.parse().or_else(|_| self.current.replace(',', ".").parse());
        let number = parsed.map_err(|_| format!("line {} has {:?} where a number belongs", self.line, self.current))?;
        self.advance()?;
        Ok(number)
    }

    fn advance(&mut self) -> Result<(), String> {
        self.current.clear();
        for byte in self.bytes.by_ref() {
            let byte = byte.map_err(|error| error.to_string())?;
            self.next_line += usize::from(byte == b'\n');
            // A byte-order mark and DOS's end-of-file mark count as spaces.
            if byte.is_ascii_graphic() && self.current.len() < MAX_WORD_BYTES {
                self.current.push(byte.into());
                self.line = self.next_line;
            } else if !self.current.is_empty() {
                break;
            }
        }
        Ok(())
    }
}

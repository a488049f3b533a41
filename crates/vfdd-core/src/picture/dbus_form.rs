//! A picture in the form of the `Glass` property.

use vfd_drivers::{Bitmap, Segments};

use super::{Picture, PictureCell};

/// Rows of dots, the dots, the segments that there are, those that are lit, and whether it blinks.
type WireCell = (u8, u64, u32, u32, bool);

/// Brightness, rows, fields and icons.
pub type WirePicture = (u8, Vec<Vec<WireCell>>, Vec<(String, Vec<WireCell>)>, Vec<(String, bool)>);

/// The property for a picture.
pub fn to_wire(picture: &Picture) -> WirePicture {
    let tile = |tile: &PictureCell| {
        (tile.dot_rows, u64::from_le_bytes(tile.dots.rows()), tile.segments.0, tile.lit.0, tile.blinks)
    };
    let row = |tiles: &Vec<PictureCell>| tiles.iter().map(tile).collect();
    let fields = picture.fields.iter().map(|(name, tiles)| (name.clone(), row(tiles))).collect();
    (picture.brightness, picture.rows.iter().map(row).collect(), fields, picture.icons.clone().into_iter().collect())
}

/// The picture for a property.
pub fn from_wire((brightness, rows, fields, icons): WirePicture) -> Picture {
    let tile = |(dot_rows, dots, segments, lit, blinks): WireCell| PictureCell {
        dot_rows,
        dots: Bitmap::new(&dots.to_le_bytes()),
        segments: Segments(segments),
        lit: Segments(lit),
        blinks,
    };
    let row = |tiles: Vec<WireCell>| tiles.into_iter().map(tile).collect();
    Picture {
        brightness,
        rows: rows.into_iter().map(row).collect(),
        fields: fields.into_iter().map(|(name, tiles)| (name, row(tiles))).collect(),
        icons: icons.into_iter().collect(),
    }
}

//! The B475 disk of a Burroughs B5500, with tape images and card text.

//! A GTL and Extended ALGOL compiler for the Burroughs B5500, with GTL's run-time routines.

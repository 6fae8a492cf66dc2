//! APL\B5500, the time-sharing APL of Kildall (1970), with a Xerox APL dialect.

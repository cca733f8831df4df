//! Matches LaSCO policies against a history of records.

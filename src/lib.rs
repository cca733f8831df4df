//! The compiler and the command line of lasco-javac.

package archive;

enum Level { UNCLASSIFIED, SECRET, TOP_SECRET }

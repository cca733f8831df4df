package model;

import trace.Trace;

public interface Shape {
    default int area(int tag) { return Trace.enter("area", tag); }
    static int sides(int tag) { return Trace.enter("sides", tag); }
}

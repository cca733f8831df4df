class Link {
    static class Heavy extends Link { Heavy() { super(Chain.weigh(9), null); } }

    Link(int weight, Link next) {}
}

class Door {
    boolean locked;

    Door(boolean locked) { this.locked = locked; }

    void open() {}
}

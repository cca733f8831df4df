package gallery;

class Image {
    private final String title;
    private final boolean free;

    Image(String title, boolean free) {
        this.title = title;
        this.free = free;
    }

    void retrieve() {
        System.out.println("Retrieved " + title);
    }
}

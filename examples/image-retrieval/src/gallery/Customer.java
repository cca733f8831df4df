package gallery;

class Customer {
    private final int serviceLevel;

    Customer(int serviceLevel) {
        this.serviceLevel = serviceLevel;
    }

    void view(Image image) {
        image.retrieve();
    }
}

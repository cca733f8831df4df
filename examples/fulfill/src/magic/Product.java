package magic;

class Product {
    void fulfill(int size) {
        System.out.println("Fulfilled " + size);
    }
}

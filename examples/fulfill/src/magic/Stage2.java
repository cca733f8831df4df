package magic;

class Stage2 {
    void process(Product product, int size) {
        product.fulfill(size);
    }
}

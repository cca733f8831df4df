package magic;

class Stage3 {
    void process(Product product, int size) {
        product.fulfill(size);
    }
}

public aspect OneMethod {
    before(String key): call(String System.getProperty(..)) && args(key, ..) && !within(OneMethod) {
        if ("secret".equals(key)) {
            throw new SecurityException();
        }
    }
}

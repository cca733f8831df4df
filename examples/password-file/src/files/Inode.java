package files;

class Inode {
    final String path;
    boolean worldWritable;

    Inode(String path) {
        this.path = path;
    }
}

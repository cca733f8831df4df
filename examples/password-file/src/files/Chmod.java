package files;

/** Makes the file named on the command line world-writable, in a file system that exists only in memory. */
public class Chmod {
    public static void main(String[] args) {
        Inode inode = new Inode(args[0]);
        inode.worldWritable = true;
        System.out.println(inode.path + " is world-writable");
    }
}

import java.beans.*;
import java.io.*;
import java.rmi.*;
import java.rmi.registry.Registry;
import java.security.SignedObject;
import java.util.Optional;
import java.util.concurrent.Callable;
import javax.crypto.*;
import javax.management.remote.JMXConnectorFactory;
import javax.naming.*;

class NoDeserialization {
    static ObjectInputStream input() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream output = new ObjectOutputStream(bytes)) {
            output.writeInt(1);
            output.writeObject("text");
        }
        return new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray()));
    }

    static void readObject() {}

    public static void main(String[] args) throws Exception {
        Expect.refused("stream",
            () -> input().readObject(),
            () -> input().readUnshared(),
            () -> ((ObjectInput) input()).readObject(),
            () -> new ObjectInputStream() {}.readObject(),
            () -> ((Callable<Object>) input()::readObject).call());
        Expect.refused("xml",
            () -> new XMLDecoder(InputStream.nullInputStream()),
            () -> XMLDecoder.createHandler(null, null, null),
            () -> Expect.blank(XMLDecoder.class).readObject(),
            () -> Beans.instantiate(null, "java.lang.Object"));
        Expect.refused("marshalled", () -> new MarshalledObject<>("text").get());
        Expect.refused("sealed",
            () -> Expect.blank(SignedObject.class).getObject(),
            () -> Expect.blank(SealedObject.class).getObject((Cipher) null));
        Expect.refused("remote",
            () -> Naming.lookup(null),
            () -> Expect.stub(Registry.class).lookup("name"),
            () -> new InitialContext().lookup("name"),
            () -> InitialContext.doLookup("name"),
            () -> JMXConnectorFactory.connect(null));
        Expect.refused("reader",
            () -> new java.awt.datatransfer.DataFlavor().readExternal(input()),
            () -> javax.swing.text.StyleContext.readAttributeSet(input(), null));
        Expect.allowed(() -> readObject(), () -> input().readInt(), () -> Optional.of("text").get());
        Expect.finish();
    }
}

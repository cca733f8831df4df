import java.io.*;
import javax.xml.XMLConstants;
import javax.xml.transform.*;
import javax.xml.transform.stream.*;

class SecureXslt {
    static final String CALLS_JAVA = "<out xsl:version='1.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'"
        + " xmlns:math='http://xml.apache.org/xalan/java/java.lang.Math'><xsl:value-of select='math:sqrt(4)'/></out>";

    static boolean runs(TransformerFactory factory, String style) {
        try {
            Transformer transformer = factory.newTransformer(new StreamSource(new StringReader(style)));
            transformer.transform(Xml.source(), new StreamResult(new StringWriter()));
            return true;
        } catch (TransformerException stopped) {
            return false;
        }
    }

    public static void main(String[] args) throws Exception {
        TransformerFactory factory = TransformerFactory.newInstance();
        Expect.refused("secure-xslt", () -> runs(factory, CALLS_JAVA));
        factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
        Expect.refused("stay-secure", () -> factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, false));
        if (!runs(factory, Xml.STYLE) || runs(factory, CALLS_JAVA)) {
            throw new AssertionError("only the plain style sheet should run");
        }
        Expect.finish();
    }
}

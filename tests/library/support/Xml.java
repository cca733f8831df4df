import java.io.StringReader;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.Source;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.stream.StreamSource;
import org.w3c.dom.Document;
import org.w3c.dom.ls.DOMImplementationLS;
import org.w3c.dom.ls.LSParser;
import org.w3c.dom.ls.LSSerializer;

/** Objects of the XML APIs, for the programs to call. It is not wrapped. */
final class Xml {
    static final String NOTE = "<note/>";
    static final String STYLE = "<out xsl:version='1.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'/>";

    static DocumentBuilder builder() throws Exception {
        return DocumentBuilderFactory.newInstance().newDocumentBuilder();
    }

    static Document document() throws Exception {
        Document document = builder().newDocument();
        document.appendChild(document.createElement("note"));
        return document;
    }

    static Source source() {
        return new StreamSource(new StringReader(NOTE));
    }

    static Transformer transformer() throws Exception {
        return TransformerFactory.newInstance().newTransformer();
    }

    static DOMImplementationLS loadAndSave() throws Exception {
        return (DOMImplementationLS) builder().getDOMImplementation();
    }

    static LSParser parser() throws Exception {
        return loadAndSave().createLSParser(DOMImplementationLS.MODE_SYNCHRONOUS, null);
    }

    static LSSerializer serializer() throws Exception {
        return loadAndSave().createLSSerializer();
    }
}

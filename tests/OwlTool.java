import java.io.File;
import java.io.PrintStream;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.io.RDFOntologyFormat;
import org.semanticweb.owlapi.io.RDFTriple;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.profiles.OWL2DLProfile;

/** Asks the OWL API and HermiT about ontologies. owl_tools.py runs it and reads what it prints. */
public class OwlTool {
    static final PrintStream out = System.out;

    /** The arguments are files, and `IRI=FILE` for each import. No other import is fetched. */
    public static void main(String[] arguments) throws Exception {
        java.util.Map<String, File> imports = new java.util.HashMap<>();
        for (String argument : arguments) {
            String[] parts = argument.split("=", 2);
            if (parts.length == 2) imports.put(parts[0], new File(parts[1]));
        }
        for (String argument : arguments) {
            if (argument.contains("=")) continue;
            OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
            manager.addIRIMapper(iri -> {
                File file = imports.get(iri.toString());
                if (file == null) throw new IllegalStateException("not in the catalog: " + iri);
                return IRI.create(file);
            });
            out.println("file\t" + argument);
            examine(manager, manager.loadOntologyFromOntologyDocument(new File(argument)));
        }
    }

    static void examine(OWLOntologyManager manager, OWLOntology ontology) {
        for (Object violation : new OWL2DLProfile().checkOntology(ontology).getViolations()) {
            out.println("violation\t" + oneLine(violation));
        }
        RDFOntologyFormat format = (RDFOntologyFormat) manager.getOntologyFormat(ontology);
        if (format.getOntologyLoaderMetaData() != null) {
            for (RDFTriple triple : format.getOntologyLoaderMetaData().getUnparsedTriples()) {
                // The parser also lists the annotations that it put off, as on a blank node.
                IRI predicate = triple.getPredicate().getResource();
                if (ontology.containsAnnotationPropertyInSignature(predicate, true)) continue;
                out.println("violation\tnot OWL: " + oneLine(triple));
            }
        }
        Configuration configuration = new Configuration();
        configuration.ignoreUnsupportedDatatypes = true;
        Reasoner reasoner = new Reasoner(configuration, ontology);
        if (!reasoner.isConsistent()) {
            out.println("inconsistent");
            return;
        }
        for (OWLClass each : ontology.getClassesInSignature(true)) {
            if (!reasoner.isSatisfiable(each)) {
                out.println("unsatisfiable\t" + each);
                continue;
            }
            java.util.Set<OWLClass> above = reasoner.getSuperClasses(each, false).getFlattened();
            above.addAll(reasoner.getEquivalentClasses(each).getEntities());
            for (OWLClass other : above) {
                if (!other.equals(each) && !other.isOWLThing()) {
                    out.println("subclass\t" + each + "\t" + other);
                }
            }
        }
        for (OWLNamedIndividual each : ontology.getIndividualsInSignature(true)) {
            for (OWLClass type : reasoner.getTypes(each, false).getFlattened()) {
                if (!type.isOWLThing()) out.println("type\t" + each + "\t" + type);
            }
        }
    }

    static String oneLine(Object value) {
        return value.toString().replaceAll("\\s+", " ");
    }
}

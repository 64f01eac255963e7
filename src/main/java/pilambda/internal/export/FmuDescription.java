package pilambda.internal.export;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.input.Build;
import pilambda.internal.input.Json;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.PointLayout;
import pilambda.internal.problem.Problem;

/** An FMU's {@code modelDescription.xml}. Value references count through the states, the inputs, the controls, the value and any {@code done}. */
record FmuDescription(Law law, String name, String guid) {
    /** The steady state, for each input's default or else the centre of its range. */
    double[] startValues() {
        PointLayout layout = law.problem().layout();
        AnalysedProblem analysed = law.model().analysed();
        double[] inputs = Vectors.of(
                layout.inputs().size(),
                k -> Double.isNaN(layout.defaults()[k]) ? layout.inputs().get(k).middle() : layout.defaults()[k]);
        return Arrays.copyOf(
                analysed.steadyPoint(layout.withInputs(layout.point(analysed.steadyState(), 0), inputs)),
                layout.variables().size());
    }

    byte[] toBytes() {
        try {
            Document document = DocumentBuilderFactory.newDefaultInstance()
                    .newDocumentBuilder()
                    .newDocument();
            document.appendChild(root(document.createElement("fmiModelDescription")));
            Transformer writer = TransformerFactory.newDefaultInstance().newTransformer();
            writer.setOutputProperty(OutputKeys.INDENT, "yes");
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            writer.transform(new DOMSource(document), new StreamResult(bytes));
            return bytes.toByteArray();
        } catch (ParserConfigurationException | TransformerException e) {
            throw new IllegalStateException(e);
        }
    }

    private Element root(Element root) {
        Problem problem = law.problem();
        set(
                root,
                "fmiVersion",
                "2.0",
                "modelName",
                problem.name(),
                "guid",
                guid,
                "generationTool",
                "pilambda " + Build.version(),
                "variableNamingConvention",
                "flat",
                "numberOfEventIndicators",
                "0",
                "description",
                "The feedback law for " + problem.name() + ". "
                        + law.model().verdict().headline(law.model().analysed()) + ".");
        for (String kind : List.of("ModelExchange", "CoSimulation")) {
            Element files = add(
                    add(
                            root,
                            kind,
                            "modelIdentifier",
                            name,
                            "canNotUseMemoryManagementFunctions",
                            "true",
                            "canGetAndSetFMUstate",
                            "true",
                            kind.equals("CoSimulation")
                                    ? "canHandleVariableCommunicationStepSize"
                                    : "completedIntegratorStepNotNeeded",
                            "true"),
                    "SourceFiles");
            List.of(name + "_fmu.c", name + ".c").forEach(file -> add(files, "File", "name", file));
        }
        add(add(root, "LogCategories"), "Category", "name", "logStatusError");
        addExperiment(root, problem.posed());
        add(add(add(root, "VendorAnnotations"), "Tool", "name", "pilambda"), "Metadata")
                .setTextContent(Json.write(law.metadata()).replaceAll("[\\uFFFE\\uFFFF]", "?"));
        variables(add(root, "ModelVariables"));
        Element structure = add(root, "ModelStructure");
        int known = problem.layout().variables().size();
        for (String kind : List.of("Outputs", "InitialUnknowns")) {
            Element unknowns = add(structure, kind);
            IntStream.rangeClosed(
                            known + 1,
                            known
                                    + problem.controls().size()
                                    + (problem.manoeuvre().free() ? 2 : 1))
                    .forEach(index -> add(unknowns, "Unknown", "index", String.valueOf(index)));
        }
        return root;
    }

    /** A range is no limit, and some importers stop at one, so only the controls get a min and a max. */
    private void variables(Element list) {
        Problem problem = law.problem();
        List<Axis> known = problem.layout().variables();
        double[] starts = startValues();
        for (int i = 0; i < known.size(); i++) {
            Axis axis = known.get(i);
            variable(
                    list,
                    nameOf(axis),
                    "input",
                    (i < problem.dimension() ? "state " : "input ") + CFiles.describe(axis),
                    "start",
                    String.valueOf(starts[i]),
                    "nominal",
                    String.valueOf(axis.half()));
        }
        for (Axis axis : problem.controls()) {
            Element real = variable(list, nameOf(axis), "output", "control " + CFiles.describe(axis));
            Map.of("min", axis.low(), "max", axis.high()).entrySet().stream()
                    .filter(end -> Double.isFinite(end.getValue()))
                    .forEach(end -> set(real, end.getKey(), String.valueOf(end.getValue())));
        }
        variable(list, unused("value"), "output", "the " + problem.objective() + " to go");
        if (problem.manoeuvre().free()) {
            variable(list, unused("done"), "output", "1 if the run is over, and otherwise 0");
        }
    }

    /** Importers keep the name {@code time} for the simulation's time. OpenModelica's, for one, cannot load an FMU that uses it. */
    private String nameOf(Axis axis) {
        return axis.name().equals("time") ? unused("time") : axis.name();
    }

    /** The name, with as many underscores after it as it takes to differ from every variable of the problem. */
    private String unused(String wanted) {
        Problem problem = law.problem();
        List<String> taken =
                Axis.names(Stream.concat(problem.layout().variables().stream(), problem.controls().stream())
                        .toList());
        return Stream.iterate(wanted, one -> one + "_")
                .filter(one -> !taken.contains(one))
                .findFirst()
                .orElseThrow();
    }

    private static Element variable(
            Element list, String variable, String causality, String description, String... real) {
        String reference = String.valueOf(list.getChildNodes().getLength());
        return add(
                add(
                        list,
                        "ScalarVariable",
                        "name",
                        variable,
                        "valueReference",
                        reference,
                        "causality",
                        causality,
                        "variability",
                        "continuous",
                        "description",
                        description),
                "Real",
                real);
    }

    private static Element add(Element parent, String tag, String... attributes) {
        Element child = parent.getOwnerDocument().createElement(tag);
        set(child, attributes);
        parent.appendChild(child);
        return child;
    }

    /** Takes names and values in turn. XML has no way to write a control character. */
    private static void set(Element element, String... attributes) {
        for (int k = 0; k < attributes.length; k += 2) {
            element.setAttribute(attributes[k], attributes[k + 1].replaceAll("[\\p{Cc}\\p{Cs}\\uFFFE\\uFFFF]", " "));
        }
    }

    private void addExperiment(Element root, Problem problem) {
        double period = Objects.requireNonNullElse(
                law.longestPeriod(), problem.manoeuvre().period());
        if (!problem.hasHorizon() && period == 0) {
            return;
        }
        Element experiment = add(root, "DefaultExperiment", "startTime", "0");
        if (problem.hasHorizon()) {
            experiment.setAttribute("stopTime", String.valueOf(problem.horizon()));
        }
        if (period > 0) {
            experiment.setAttribute("stepSize", String.valueOf(period));
        }
    }
}

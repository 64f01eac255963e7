package pilambda.internal.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.config.Configuration;
import pilambda.internal.evaluation.Reference;
import pilambda.internal.evaluation.Residual;
import pilambda.internal.input.Knob;
import pilambda.internal.input.Words;
import pilambda.internal.network.Torch;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Survey;
import pilambda.internal.training.Iteration;
import pilambda.internal.training.Job;
import pilambda.internal.training.Listener;
import pilambda.internal.training.State;
import pilambda.internal.training.Stop;
import pilambda.internal.training.Trainer;

public final class Lab {
    public static void main(String[] a) {
        long t0 = System.nanoTime();
        Workers w = new Workers((int) Knob.get("threads", 2));
        var dev = w.start(() -> Torch.device("cpu"));
        Configuration c = Configuration.read(Path.of(a[0]), Arrays.asList(a).subList(2, a.length));
        Plant p = c.analyse();
        Survey s = p.survey();
        System.err.println(p.structure().describe(p.problem()) + " eq " + s.equilibria().size() + " attr " + s.attracting() + " time " + s.time() + " dur " + s.duration() + " stiff " + s.isStiff() + " lqr " + (s.lqr() == null ? null : s.lqr().slowest() + " " + s.lqr().exact()) + " unit " + p.units().cost() + " t=" + (System.nanoTime() - t0) / 1e9);
        Job job = new Job(p, c.architecture(), c.settings(), (long) Knob.get("seed", 0), null, null);
        Path ref = Path.of(a[0].replace(".yaml", ".csv"));
        double limit = Double.parseDouble(a[1]);
        long[] lost = {0};
        Trainer t = new Trainer(job, dev, w, new Listener() {
            public void iterated(State st) {
                Iteration i = st.history().get(st.iteration());
                if (st.iteration() == 0) System.err.println(Arrays.toString(Arrays.copyOf(st.current().network().frame().scale(), 4)));
                if (Knob.get("gaps", 0) > 0 && st.best() != null) { long b = System.nanoTime(); Reference f = Reference.of(Policy.of(p, st.current().frozen()), Reference.Optima.read(ref, p.problem()), w); lost[0] += System.nanoTime() - b; System.out.print(Words.format("%.1fs:%.1e ", (System.nanoTime() - t0 - lost[0]) / 1e9, f.gap())); }
                if (st.iteration() % (int) Knob.get("every", 1) == 0) System.err.println(Words.format("%3d %6.1fs n=%5d loss %.2e res %.2e cost %.7f stab %.3f ve %.2e b %.2f L%d %s", i.number(), (System.nanoTime() - t0) / 1e9, i.points(), i.loss(), i.residual(), i.cost(), i.stabilised(), i.valueError(), i.damping(), st.course().level(), i.kept() ? "*" : ""));
            }
            public Stop interruption() { return (System.nanoTime() - t0 - lost[0]) / 1e9 > limit ? Stop.TIME_LIMIT : null; }
        });
        Trainer.Result r = t.run(null);
        double sec = (System.nanoTime() - t0) / 1e9;
        Policy pol = Policy.of(p, t.valueOf(r.state().best().iterate()));
        String out = Words.format("RESULT %s %s it %d %.1fs stab %.3f res %.3g", Path.of(a[0]).getFileName(), r.stop(), r.state().iteration(), sec, r.state().best().score().stabilised(), Residual.mean(pol, 2000, w));
        if (Files.exists(ref)) { Reference f = Reference.of(pol, Reference.Optima.read(ref, p.problem()), w); out += Words.format(" gap %.2e worst %.2e ve %.2e", f.gap(), f.worstGap(), f.valueError()); }
        if (c.criterion() != null) out += " successes " + c.criterion().successes(pol, w);
        System.out.println(out + Words.format(" (+%.1fs)", (System.nanoTime() - t0) / 1e9 - sec));
    }
}

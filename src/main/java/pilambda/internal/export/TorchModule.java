package pilambda.internal.export;

import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Schedule;
import pilambda.internal.input.Json;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.PointLayout;
import pilambda.internal.torchscript.TorchArchive;
import pilambda.internal.torchscript.TorchCode;

/** The law as a TorchScript module. Its constants are buffers, so {@code to(device)} and {@code double()} work on it. */
final class TorchModule {
    private TorchModule() {}

    static byte[] toBytes(Law law) {
        Schedule schedule = law.schedule(law.value(), law.gradient(), law.control());
        TorchCode code = new TorchCode(schedule, 1);
        TorchArchive archive = new TorchArchive();
        archive.addExtraFile("pilambda.json", Json.write(law.metadata()));
        PointLayout layout = law.problem().layout();
        Axis clock = layout.clock();
        String parameters =
                "x: Tensor" + (clock == null ? "" : ", t: Tensor") + (layout.hasInputs() ? ", inputs: Tensor" : "");
        String point = "    v0 = torch.cat([x" + (layout.hasInputs() ? ", inputs" : "")
                + (clock == null
                        ? ""
                        : Words.format(", torch.unsqueeze(torch.clamp(t, %.17e, %.17e), 1)", clock.low(), clock.high()))
                + "], 1)\n";
        StringBuilder method = new StringBuilder(
                "  def forward(self: __torch__.Graph, " + parameters + ") -> Tuple[Tensor, Tensor, Tensor]:\n" + point);
        for (Expr constant : schedule.constants()) {
            archive.addBuffer(code.name(constant), constant);
            method.append("    ")
                    .append(code.name(constant))
                    .append(" = self.")
                    .append(code.name(constant))
                    .append('\n');
        }
        Object[] outputs = schedule.outputs().stream().map(code::whole).toArray();
        return archive.toBytes(
                method + code.statements() + Words.format("    return (torch.squeeze(%s, 1), %s, %s)\n", outputs));
    }
}

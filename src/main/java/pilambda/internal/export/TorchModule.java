package pilambda.internal.export;

import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Schedule;
import pilambda.internal.input.Json;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Axis;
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
        StringBuilder parameters = new StringBuilder("x: Tensor");
        StringBuilder point = new StringBuilder("    v0 = x\n");
        for (Axis axis : law.problem().layout().arguments()) {
            parameters.append(", ").append(axis.name()).append(": Tensor");
            point.append(Words.format(
                    "    v0 = torch.cat([v0, torch.unsqueeze(torch.clamp(%s, %.17e, %.17e), 1)], 1)\n",
                    axis.name(), axis.low(), axis.high()));
        }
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

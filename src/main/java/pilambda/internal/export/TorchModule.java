package pilambda.internal.export;

import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Schedule;
import pilambda.internal.formula.TorchArchive;
import pilambda.internal.formula.TorchCode;
import pilambda.internal.input.Json;
import pilambda.internal.input.Words;

/** The law as a TorchScript module. Its constants are buffers, so {@code to(device)} and {@code double()} work on it. */
final class TorchModule {
    private TorchModule() {}

    static byte[] toBytes(Law law) {
        Schedule schedule = law.schedule(law.value(), law.gradient(), law.control());
        TorchCode code = new TorchCode(schedule, 1);
        TorchArchive archive = new TorchArchive();
        archive.addExtraFile("pilambda.json", Json.write(law.metadata()));
        boolean timed = law.problem().isFinite();
        StringBuilder method = new StringBuilder("  def forward(self: __torch__.Graph, x: Tensor"
                + (timed ? ", t: Tensor" : "") + ") -> Tuple[Tensor, Tensor, Tensor]:\n");
        method.append(
                timed
                        ? Words.format(
                                "    v0 = torch.cat([x, torch.unsqueeze(torch.clamp(t, 0., %.17e), 1)], 1)\n",
                                law.problem().horizon())
                        : "    v0 = x\n");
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

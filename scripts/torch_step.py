"""The milliseconds of one training step in Python PyTorch, on the network and batch that PartsBenchmark uses."""
import statistics
import time

import torch

STEPS, ROUNDS, BATCH = 1000, 6, 256


def main() -> None:
    torch.set_num_threads(1)
    torch.manual_seed(0)
    nn = torch.nn
    network = nn.Sequential(nn.Linear(6, 64), nn.Tanh(), nn.Linear(64, 64), nn.Tanh(), nn.Linear(64, 1))
    optimizer = torch.optim.Adam(network.parameters(), 1e-3)
    table = torch.randn(2000, 13)
    times: list[float] = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        for _ in range(STEPS):
            x, value, slope = table[torch.randint(len(table), (BATCH,))].split([6, 1, 6], 1)
            x = x.contiguous().requires_grad_()
            y = network(x)
            gradient = torch.autograd.grad(y.sum(), x, create_graph=True)[0]
            loss = ((y - value) ** 2).mean() + ((gradient - slope) ** 2).sum(1).mean()
            optimizer.zero_grad()
            loss.backward()
            optimizer.step()
        times.append(time.perf_counter() - start)
    print(statistics.median(times) * 1000 / STEPS)


if __name__ == "__main__":
    main()

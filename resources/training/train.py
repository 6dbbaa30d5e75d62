"""Trains the click network on generated scans. Start it with `npm run train`; docs/regions.md says what it needs."""
import argparse
import random
import subprocess
import tempfile
import time
from collections import deque
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from network import BY_BLOCK, CHANNELS, EXTENT, SIDE, ClickNetwork, blocked, weights_as_bytes

BATCH = 8
CELLS = SIDE**3
# A step moves each hidden filter by up to this share of its length, and any other weight by a third of this much.
PEAK_RATE, WARM_UP, DECAYING_SHARE = 6e-3, 40, 0.9
BY_CELL = np.argsort(BY_BLOCK)
Batch = tuple[np.ndarray, np.ndarray, Tensor]  # features and true shares as the bits of bfloat16, and the regions' sizes


class Examples:
    """The far end of serve-examples.ts."""

    def __init__(self, script: str, first_round: int) -> None:
        example, answer = (CHANNELS + 1) * CELLS + 1, CELLS + 1
        self.file = tempfile.NamedTemporaryFile(dir="/dev/shm" if Path("/dev/shm").is_dir() else None)
        shared = np.memmap(self.file.name, np.float32, "w+", shape=BATCH * (example + answer))
        self.asked, self.answers = shared[: BATCH * example].reshape(BATCH, -1), shared[BATCH * example :].reshape(BATCH, -1)
        command = ["node", script, self.file.name, str(BATCH), str(first_round)]
        self.server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.server.stdin.write(b".")

    def take(self) -> Batch:
        if not self.server.stdout.read(1):
            raise RuntimeError("The generator of examples has stopped.")
        upper_halves = self.asked.view(np.int16)[:, 1::2]
        features, shares = (np.array(part) for part in np.split(upper_halves[:, :-1], [CHANNELS * CELLS], 1))
        return features.reshape(-1, CELLS), shares, torch.tensor(self.asked[:, -1])

    def answer(self, odds: Tensor, quality: Tensor) -> None:
        self.answers[:, :-1], self.answers[:, -1] = odds.flatten(1).numpy().take(BY_CELL, 1, mode="wrap"), quality.numpy()
        self.server.stdin.write(b".")


def turned(batch: Batch) -> Batch:
    """The same examples under one of the cube's 48 symmetries."""
    order, flips = random.sample(range(3), 3), [axis for axis in range(3) if random.random() < 0.5]
    cells = np.flip(np.arange(CELLS).reshape(SIDE, SIDE, SIDE).transpose(order), flips).ravel()
    return batch[0].take(cells, 1, mode="wrap"), batch[1].take(cells, 1, mode="wrap"), batch[2]


def loss_of(odds: Tensor, quality: Tensor, truth: Tensor, seen: Tensor, sizes: Tensor) -> tuple[Tensor, Tensor]:
    """Cross-entropy and soft Dice of the cells in the scan, and the error of the expected Dice. Also the true Dice."""
    p, size = odds.sigmoid() * seen, truth.sum(1)
    soft_dice = (2 * (p * truth).sum(1) + 1) / (p.sum(1) + size + 1)
    entropy = cross_entropy(odds, truth, seen, reduction="none").sum(1) / (size + 4000)
    with torch.no_grad():
        found = p.round()
        dice = 2 * (found * truth).sum(1) / (found.sum(1) + torch.maximum(sizes, size) + 1e-3)
    misjudged = cross_entropy(quality, dice, (sizes > 0).float(), reduction="none")
    return (1 - soft_dice + 0.7 * entropy + 0.5 * misjudged).mean(), dice


def orthogonalised(matrix: Tensor) -> Tensor:
    """The Newton-Schulz iteration of the Muon optimiser (Jordan et al. 2024), for a matrix."""
    if matrix.shape[0] > matrix.shape[1]:
        return orthogonalised(matrix.T).T
    x = matrix / (matrix.norm() + 1e-9)
    for _ in range(5):
        gram = x @ x.T
        x = 3.4445 * x + (-4.775 * gram + 2.0315 * gram @ gram) @ x
    return x


class Trainer:
    """Gradients come from a copy in 16 bits. Muon moves the hidden layers' weights, and Adam all else."""

    def __init__(self) -> None:
        self.network = ClickNetwork()
        self.fast = ClickNetwork().bfloat16()
        self.momenta = {layer.weight: torch.zeros_like(layer.weight) for layer, _ in self.network.hidden_layers()}
        self.adam = torch.optim.Adam([p for p in self.network.parameters() if p not in self.momenta], betas=(0.9, 0.99))

    def step(self, batch: Batch, rate: float, examples: Examples | None = None) -> Tensor:
        self.fast.load_state_dict(self.network.state_dict())
        self.fast.zero_grad(set_to_none=True)
        features, shares = (torch.from_numpy(bits).view(torch.bfloat16) for bits in batch[:2])
        features = features.view(BATCH, CHANNELS, SIDE, SIDE, SIDE)
        seen = blocked(features[:, EXTENT]).add_(1).clamp_(max=0.5).mul_(2)
        odds, quality = self.fast(features, seen)
        if examples:
            examples.answer(odds.detach(), quality.detach().sigmoid())
        loss, dice = loss_of(odds.flatten(1), quality, blocked(shares).flatten(1), seen.flatten(1), batch[2])
        loss.backward()
        for p, copy in zip(self.network.parameters(), self.fast.parameters()):
            p.grad = copy.grad.float().contiguous()
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 1.0, error_if_nonfinite=True)
        for p, momentum in self.momenta.items():
            update = orthogonalised(p.grad.add(momentum.mul_(0.95).add_(p.grad), alpha=0.95).flatten(1))
            p.data.sub_(update.reshape(p.shape), alpha=rate * p.norm().item() / update.norm().item())
        self.adam.param_groups[0]["lr"] = rate / 3
        self.adam.step()
        self.network.standardise()
        return dice


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("examples", help="serve-examples.ts, built")
    parser.add_argument("weights", type=Path, help="where to write the weights")
    parser.add_argument("--rounds", type=int, default=4600, help="each takes a new batch and repeats an earlier one")
    parser.add_argument("--checkpoint", type=Path, help="kept up to date, and resumed from if it exists")
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(1)
    random.seed(1)
    trainer, first = Trainer(), 0
    if arguments.checkpoint and arguments.checkpoint.exists():
        first, state = torch.load(arguments.checkpoint)
        trainer.network.load_state_dict(state)
    examples, earlier, overlaps, start = Examples(arguments.examples, first + 1), deque(maxlen=60), [], time.time()
    for done in range(first + 1, arguments.rounds + 1):
        left = (1 - (done - 1) / arguments.rounds) / DECAYING_SHARE
        rate = PEAK_RATE * min((done - first) / WARM_UP, 1, left)
        earlier.append(examples.take())
        overlaps.append(trainer.step(earlier[-1], rate, examples).mean().item())
        trainer.step(turned(earlier[0]), rate)
        if done % 100 == 0 or done == arguments.rounds:
            print(f"round {done}: Dice {np.mean(overlaps[-100:]):.3f} on new examples, {time.time() - start:.0f} s", flush=True)
            arguments.weights.write_bytes(weights_as_bytes(trainer.network))
            if arguments.checkpoint:
                torch.save((done, trainer.network.state_dict()), arguments.checkpoint)


if __name__ == "__main__":
    main()

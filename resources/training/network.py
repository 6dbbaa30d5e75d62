"""The click network: a small 3D U-Net (Cicek et al. 2016). src-core/region/clicks/network.ts runs the same layers."""
from collections.abc import Iterator

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import leaky_relu_

SIDE, BLOCKS = 48, 24  # cells, and blocks of 2 x 2 x 2 cells, along a side of the view
CHANNELS = 8
CONTRAST, CONNECTED, EXTENT = 0, 4, 7
BY_BLOCK = np.arange(SIDE**3).reshape((BLOCKS, 2) * 3).transpose(1, 3, 5, 0, 2, 4).ravel()


def rectify(x: Tensor) -> Tensor:
    return leaky_relu_(x, 0.1)


def blocked(channel: Tensor) -> Tensor:
    """From (n, z, y, x) in 16 bits to (n, cell of the block, block) in 32."""
    bits = channel.view(torch.int16).numpy().reshape(len(channel), -1).take(BY_BLOCK, 1, mode="wrap")
    return torch.from_numpy((bits.astype(np.int32) << 16).view(np.float32)).view(len(channel), 8, -1)


class Residual(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.first, self.second = nn.Conv3d(width, width, 3, padding=1), nn.Conv3d(width, width, 3, padding=1)

    def forward(self, x: Tensor) -> Tensor:
        return rectify(self.second(rectify(self.first(x))).add_(x))


class Upsampling(nn.Conv3d):
    """Each place gives the values of the eight that it is split into (Shi et al. 2016)."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__(inputs, 8 * outputs, 1)

    def forward(self, x: Tensor) -> Tensor:
        count, side = len(x), x.shape[-1]
        split = super().forward(x).view(count, 2, 2, 2, -1, side, side, side)
        return split.permute(0, 4, 5, 1, 6, 2, 7, 3).reshape(count, -1, 2 * side, 2 * side, 2 * side)


class ClickNetwork(nn.Module):
    """Layers are declared in the order in which they run, which is also their order in the file of weights."""

    def __init__(self) -> None:
        super().__init__()
        self.stem, self.squeeze = nn.Conv3d(CHANNELS, 32, 2, 2), nn.Conv3d(32, 16, 1)
        self.encode1 = nn.Conv3d(16, 16, 3, padding=1)
        self.down2, self.encode2 = nn.Conv3d(16, 32, 2, 2), Residual(32)
        self.down3, self.encode3 = nn.Conv3d(32, 64, 2, 2), Residual(64)
        self.down4, self.encode4 = nn.Conv3d(64, 64, 2, 2), Residual(64)
        self.up3, self.decode3 = Upsampling(64, 64), Residual(64)
        self.up2, self.decode2 = Upsampling(64, 32), Residual(32)
        self.up1, self.decode1 = Upsampling(32, 16), nn.Conv3d(16, 16, 3, padding=1)
        self.head = nn.Conv3d(16, 16, 1)
        self.judge, self.verdict = nn.Conv3d(72, 32, 1), nn.Conv3d(32, 8, 1)
        for layer in self.modules():
            if isinstance(layer, nn.Conv3d):
                nn.init.normal_(layer.weight, std=(0.2 if layer in (self.head, self.verdict) else 1) / layer.weight[0].numel() ** 0.5)
                nn.init.zeros_(layer.bias)
        self.head.bias.data[:8] = -2
        self.standardise()

    def hidden_layers(self) -> Iterator[tuple[nn.Conv3d, float]]:
        """Each with the length of its filters. A layer whose result is added to another has shorter ones."""
        for name, layer in self.named_modules():
            if isinstance(layer, nn.Conv3d) and layer not in (self.head, self.judge, self.verdict):
                yield layer, 0.8 if name.endswith(("second", "code1")) else 1.0 if name.startswith(("up", "stem")) else 1.5

    @torch.no_grad()
    def standardise(self) -> None:
        """
        Gives each filter a mean of zero and a fixed length (Brock et al. 2021). This does the work of normalising layers
        at no cost. Without it the weights drift negative until the deep layers fall silent.
        """
        for layer, length in self.hidden_layers():
            filters = layer.weight.view(len(layer.weight), -1)
            if layer is not self.stem:
                filters -= filters.mean(1, keepdim=True)
            filters *= length / filters.norm(dim=1, keepdim=True)

    def forward(self, features: Tensor, seen: Tensor) -> tuple[Tensor, Tensor]:
        """Each cell's log-odds, in the order of `blocked`, and the log-odds of the expected Dice."""
        x1 = rectify(self.squeeze(rectify(self.stem(features))))
        x1 = rectify(self.encode1(x1).add_(x1))
        x2 = self.encode2(rectify(self.down2(x1)))
        x3 = self.encode3(rectify(self.down3(x2)))
        x4 = self.encode4(rectify(self.down4(x3)))
        y3 = self.decode3(rectify(self.up3(x4) + x3))
        y2 = self.decode2(rectify(self.up2(y3) + x2))
        y1 = rectify(self.up1(y2) + x1)
        y1 = rectify(self.decode1(y1).add_(y1))
        head = self.head(y1).flatten(2).float()
        # Each block also says how much to trust its cells' own features, which keeps thin parts crisp.
        own, by_contrast, by_size, by_connection, _ = head.split([8, 1, 1, 1, 5], 1)
        contrast, connected = blocked(features[:, CONTRAST]), blocked(features[:, CONNECTED])
        odds = own.addcmul(by_contrast, contrast).addcmul(by_size, contrast.abs()).addcmul(by_connection, connected)

        with torch.no_grad():
            p = odds.sigmoid() * seen
            total = p.flatten(1).sum(1) + 1
            sums = p.sum(1).view(-1, BLOCKS, BLOCKS, BLOCKS)
            faces = sum(sums.narrow(axis, end, 1).flatten(1).sum(1) for axis in (1, 2, 3) for end in (0, BLOCKS - 1))
            summary = torch.zeros(len(p), 8)
            summary[:, 0] = 8 * ((p * p).flatten(1).sum(1) / total - 0.7)
            summary[:, 1] = (total / 4000).log() / 2
            summary[:, 2] = (faces / total ** (2 / 3)).sqrt()
        pooled = torch.cat([x4.mean((2, 3, 4)), summary.to(x4.dtype)], 1)[:, :, None, None, None]
        return odds, self.verdict(rectify(self.judge(pooled)))[:, 0].flatten().float()


def weights_as_bytes(network: ClickNetwork) -> bytes:
    """Each layer's weights by z, y, x, input and output, and then its biases, as little-endian 16-bit floats."""
    parts = []
    for layer in network.modules():
        if isinstance(layer, nn.Conv3d):
            parts += [layer.weight.permute(2, 3, 4, 1, 0).flatten(), layer.bias]
    return torch.cat(parts).detach().numpy().astype("<f2").tobytes()

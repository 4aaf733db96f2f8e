"""Muon, after Jordan et al., "Muon: An optimizer for hidden layers in neural networks" (2024).

PyTorch's own takes no convolution kernels, and works in bfloat16, which most processors only emulate.
"""

import torch
from torch import Tensor


def orthogonalised(matrix: Tensor) -> Tensor:
    """Newton-Schulz steps that bring all singular values near 1, with the authors' coefficients."""
    tall = matrix.shape[0] > matrix.shape[1]
    wide = matrix.T if tall else matrix
    wide = wide / (wide.norm() + 1e-7)
    for _ in range(4):
        gram = wide @ wide.T
        wide = torch.addmm(wide, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), wide, beta=3.4445)
    return wide.T if tall else wide


class Muon:
    MOMENTUM = 0.93

    def __init__(self, kernels: list[Tensor], decay: float) -> None:
        self.kernels, self.decay = kernels, decay
        self.velocities = [torch.zeros_like(kernel) for kernel in kernels]

    @torch.no_grad()
    def step(self, rate: float) -> None:
        for kernel, velocity in zip(self.kernels, self.velocities):
            assert kernel.grad is not None
            velocity.lerp_(kernel.grad, 1 - self.MOMENTUM)
            ahead = kernel.grad.lerp(velocity, self.MOMENTUM).permute(0, 2, 3, 1)
            update = orthogonalised(ahead.reshape(len(kernel), -1)).reshape(ahead.shape).permute(0, 3, 1, 2)
            kernel.mul_(1 - rate * self.decay).sub_(update, alpha=rate)

# What `./build.sh train` installs. The program itself needs none of it.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pytorch-cpu=2.13
  - onnx=1.22
  - numpy=2.4
  - py-opencv=5.0

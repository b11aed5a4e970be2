# docker build -t almanac .
# docker build -t almanac-cuda --build-arg TORCH_BACKEND=cuda .
# The CUDA libraries come with libtorch, and the driver from the node, so one base image serves both.
# TorchSharp has no build for Linux on arm64.

FROM --platform=linux/amd64 mcr.microsoft.com/dotnet/sdk:10.0 AS build
ARG TORCH_BACKEND=cpu
WORKDIR /source
COPY . .
# The CUDA package joins its large libraries in files that only their owner may read.
RUN dotnet publish Cli -o /app -p:TorchBackend=$TORCH_BACKEND && chmod -R a+rX /app

FROM --platform=linux/amd64 mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
# The base image would have HTTP listen on every interface unasked. GKE mounts the driver outside the loader's path.
ENV ASPNETCORE_HTTP_PORTS="" NVIDIA_DRIVER_CAPABILITIES=compute,utility LD_LIBRARY_PATH=/usr/local/nvidia/lib64
USER 1654
WORKDIR /app
ENTRYPOINT ["/app/almanac"]
CMD ["serve"]

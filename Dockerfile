# docker build -t almanac .
# docker build -t almanac-cuda --build-arg TORCH_BACKEND=cuda .
# The CUDA libraries come with libtorch, and the driver from the node, so one base image serves both.

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
ARG TORCH_BACKEND=cpu
WORKDIR /source
COPY . .
RUN dotnet publish Cli -o /app -p:TorchBackend=$TORCH_BACKEND

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
# The base image would have HTTP listen on every interface unasked.
ENV ASPNETCORE_HTTP_PORTS="" NVIDIA_DRIVER_CAPABILITIES=compute,utility
USER 1654
WORKDIR /app
ENTRYPOINT ["/app/almanac"]
CMD ["serve"]

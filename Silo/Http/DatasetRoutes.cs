using Almanac.Client.Http;

namespace Almanac.Silo.Http;

internal static class DatasetRoutes
{
    public static void Map(Api api)
    {
        api.Map("POST /inspect", "inspect", "Tell how a file is read, and store nothing.", async (ApiCall call, InspectionQuery query) =>
        {
            var file = (await call.Body(query.FileName)).Data;
            return await Task.Run(() => file.Inspect(query.Read), call.Aborted);
        }).TakesFiles(Wire.Data);

        api.Map("GET /datasets", "listDatasets", "List the datasets by name.", async (ApiCall call, PageQuery page) =>
            page.Of(await call.Client.ListDatasetsAsync(call.Aborted)));

        api.Map("POST /datasets", "upload", "Store a file as a dataset.", async (ApiCall call, UploadQuery query) =>
        {
            var body = await call.Body(query.File.FileName);
            return await call.Client.UploadAsync(body.Data, Options(query, body), call.Aborted);
        }).TakesFiles(Wire.Data, Wire.Future);

        api.Map("GET /datasets/{dataset}", "getDataset", "Describe a dataset.", call =>
            call.Client.GetDatasetAsync(call.Dataset, call.Aborted));

        api.MapEmpty("DELETE /datasets/{dataset}", "deleteDataset", "Delete a dataset with its searches and models.",
            (ApiCall call, DeletionQuery query) => query.UploadId is { } upload
                ? call.Client.DeleteUpload(call.Dataset, upload, call.Aborted)
                : call.Client.DeleteDatasetAsync(call.Dataset, call.Aborted));

        api.Map("POST /datasets/{dataset}/rows", "append", "Add rows, or correct earlier ones.", async (ApiCall call, AppendQuery query) =>
        {
            var rows = (await call.Body(query.FileName)).Data.WrittenAs(query.Spelling.ToOptions());
            return await call.Client.AppendAsync(call.Dataset, rows, call.RequestId, call.Aborted);
        }).TakesFiles(Wire.Data).AppliesOnce();
    }

    public static UploadOptions Options(UploadQuery query, RequestBody body) => new()
    {
        Name = query.Name,
        Replace = query.Replace,
        Read = query.File.Read,
        Future = body.File(Wire.Future)?.WrittenAs(query.Future.ToOptions()),
    };
}

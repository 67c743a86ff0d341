using System.Threading.Channels;
using Grpc.Core;
using ShockPlatform.Hosting.Access;

namespace ShockPlatform.Hosting;

/// <summary>
/// Lets generated clients call services in the same process, with no socket and no gate. So each
/// verb of the command line, and the worker, is written once for a server and for the embedded
/// store. Exceptions pass unchanged.
/// </summary>
internal sealed class InProcessInvoker : CallInvoker
{
    private readonly Dictionary<string, Delegate> handlers = [];
    private readonly Caller caller;

    public InProcessInvoker(Caller caller, Action<ServiceBinderBase> bind)
    {
        this.caller = caller;
        bind(new Binder(handlers));
    }

    public override TResponse BlockingUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method,
        string? host,
        CallOptions options,
        TRequest request
    ) => AsyncUnaryCall(method, host, options, request).GetAwaiter().GetResult();

    public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method,
        string? host,
        CallOptions options,
        TRequest request
    )
    {
        var handler = (UnaryServerMethod<TRequest, TResponse>)handlers[method.FullName];
        return new(
            handler(request, new InProcessCall(caller, options)),
            NoHeaders(),
            Success,
            () => [],
            () => { }
        );
    }

    public override AsyncServerStreamingCall<TResponse> AsyncServerStreamingCall<
        TRequest,
        TResponse
    >(Method<TRequest, TResponse> method, string? host, CallOptions options, TRequest request)
    {
        var handler = (ServerStreamingServerMethod<TRequest, TResponse>)handlers[method.FullName];
        var pipe = new Pipe<TResponse>();
        _ = pipe.CloseAfter(
            Task.Run(() => handler(request, pipe, new InProcessCall(caller, options)))
        );
        return new(pipe, NoHeaders(), Success, () => [], () => pipe.CompleteAsync());
    }

    public override AsyncClientStreamingCall<TRequest, TResponse> AsyncClientStreamingCall<
        TRequest,
        TResponse
    >(Method<TRequest, TResponse> method, string? host, CallOptions options)
    {
        var handler = (ClientStreamingServerMethod<TRequest, TResponse>)handlers[method.FullName];
        var pipe = new Pipe<TRequest>();
        Task<TResponse> response = Task.Run(() =>
            handler(pipe, new InProcessCall(caller, options))
        );
        _ = pipe.CloseAfter(response);
        return new(pipe, response, NoHeaders(), Success, () => [], () => { });
    }

    public override AsyncDuplexStreamingCall<TRequest, TResponse> AsyncDuplexStreamingCall<
        TRequest,
        TResponse
    >(Method<TRequest, TResponse> method, string? host, CallOptions options) =>
        throw new NotSupportedException("No service streams both ways.");

    private static Task<Metadata> NoHeaders() => Task.FromResult(Metadata.Empty);

    private static Status Success() => Status.DefaultSuccess;

    private sealed class Binder(Dictionary<string, Delegate> handlers) : ServiceBinderBase
    {
        public override void AddMethod<TRequest, TResponse>(
            Method<TRequest, TResponse> method,
            UnaryServerMethod<TRequest, TResponse>? handler
        ) => handlers[method.FullName] = handler!;

        public override void AddMethod<TRequest, TResponse>(
            Method<TRequest, TResponse> method,
            ClientStreamingServerMethod<TRequest, TResponse>? handler
        ) => handlers[method.FullName] = handler!;

        public override void AddMethod<TRequest, TResponse>(
            Method<TRequest, TResponse> method,
            ServerStreamingServerMethod<TRequest, TResponse>? handler
        ) => handlers[method.FullName] = handler!;
    }

    private sealed class Pipe<T>
        : IAsyncStreamReader<T>,
            IServerStreamWriter<T>,
            IClientStreamWriter<T>
    {
        private readonly Channel<T> channel = Channel.CreateBounded<T>(4);

        public T Current { get; private set; } = default!;

        public WriteOptions? WriteOptions { get; set; }

        public async Task<bool> MoveNext(CancellationToken cancellationToken)
        {
            bool hasMore = await channel.Reader.WaitToReadAsync(cancellationToken);
            Current = hasMore ? await channel.Reader.ReadAsync(cancellationToken) : Current;
            return hasMore;
        }

        public async Task WriteAsync(T message)
        {
            if (!await channel.Writer.WaitToWriteAsync() || !channel.Writer.TryWrite(message))
            {
                throw new OperationCanceledException("The other side has ended the call.");
            }
        }

        public Task CompleteAsync() => Task.FromResult(channel.Writer.TryComplete());

        public async Task CloseAfter(Task handler)
        {
            await Task.WhenAny(handler);
            channel.Writer.TryComplete(
                handler.IsCanceled
                    ? new OperationCanceledException()
                    : handler.Exception?.InnerException
            );
        }
    }
}

internal sealed class InProcessCall(Caller caller, CallOptions options) : ServerCallContext
{
    public Caller Caller => caller;

    protected override CancellationToken CancellationTokenCore => options.CancellationToken;

    protected override string MethodCore => "";

    protected override string HostCore => "";

    protected override string PeerCore => "";

    protected override DateTime DeadlineCore => DateTime.MaxValue;

    protected override Metadata RequestHeadersCore => Metadata.Empty;

    protected override Metadata ResponseTrailersCore { get; } = [];

    protected override Status StatusCore { get; set; }

    protected override WriteOptions? WriteOptionsCore { get; set; }

    protected override AuthContext AuthContextCore => new(null, []);

    protected override ContextPropagationToken CreatePropagationTokenCore(
        ContextPropagationOptions? options
    ) => throw new NotSupportedException();

    protected override Task WriteResponseHeadersAsyncCore(Metadata responseHeaders) =>
        Task.CompletedTask;
}

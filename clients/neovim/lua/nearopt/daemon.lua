-- Connects documents to `nearopt serve`, on Neovim's own RPC client. A daemon gets its options as it
-- starts, so the documents that have the same options share one.

local daemons = {}

local function start(options, key)
  local binary = vim.g.nearopt_bin or vim.env.NEAROPT_BIN or "nearopt"
  if vim.fn.executable(binary) == 0 then
    return nil, ("cannot run %s; put it on PATH, or set g:nearopt_bin to its path"):format(binary)
  end
  local daemon = { listeners = {} }
  local dispatchers = {
    notification = function(method, params)
      local listener = daemon.listeners[params.graph or params.uri or ""]
      if listener then
        listener.on_notification(method, params)
      end
    end,
    on_exit = vim.schedule_wrap(function()
      if daemons[key] == daemon then
        daemons[key] = nil
        for _, listener in pairs(daemon.listeners) do
          listener.on_death()
        end
        vim.notify("nearopt: the daemon has died; run :Nearopt to start another", vim.log.levels.ERROR)
      end
    end),
  }
  if vim.fn.has("nvim-0.10") == 1 then
    daemon.rpc = vim.lsp.rpc.start({ binary, "serve" }, dispatchers)
  else
    daemon.rpc = vim.lsp.rpc.start(binary, { "serve" }, dispatchers)
  end
  if not daemon.rpc then
    return nil, "cannot start " .. binary
  end
  -- Given Neovim's process id, the daemon exits with Neovim, even after a crash.
  daemon.rpc.request("initialize", { processId = vim.fn.getpid(), initializationOptions = options }, function() end)
  daemons[key] = daemon
  return daemon
end

-- Returns `{ request, close }` for the document `uri`, or nil and the reason.
return function(options, uri, on_notification, on_death)
  local key = vim.inspect(options)
  local daemon, reason = daemons[key], nil
  if not daemon then
    daemon, reason = start(options, key)
  end
  if not daemon then
    return nil, reason
  end
  daemon.listeners[uri] = { on_notification = on_notification, on_death = on_death }
  return {
    request = daemon.rpc.request,
    close = function()
      daemon.listeners[uri] = nil
      if daemons[key] ~= daemon then
        return
      elseif next(daemon.listeners) then
        -- Its graph goes first, so that its watch and pins do not outlive it if it is opened again at once.
        daemon.rpc.notify("graph/drop", { graph = uri })
        daemon.rpc.notify("textDocument/didClose", { textDocument = { uri = uri } })
      else
        daemons[key] = nil
        daemon.rpc.notify("shutdown")
        daemon.rpc.notify("exit")
      end
    end,
  }
end

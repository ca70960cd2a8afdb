<details class="small muted">
  <summary>Forgot your password?</summary>
  <p>
    Ask an admin for a reset link. They make one under Settings, People. If you are the only admin, run
    <code>stowage users reset EMAIL</code> on the server.
  </p>
</details>

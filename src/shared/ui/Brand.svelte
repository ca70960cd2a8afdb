<script lang="ts">
  import logo from './logo.svg';
</script>

<span class="brand"><img src={logo} alt="" width="26" height="26">Stowage</span>

<style>
  .brand {
    display: inline-flex;
    align-items: center;
    gap: 0.55rem;
    font-size: 1.0625rem;
    font-weight: 650;
    letter-spacing: -0.02em;
  }
</style>

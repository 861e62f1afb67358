---
# Not settings: those are read with a default where they are used, so that an inventory can set them.
mtrgen_router: "{{ inventory_hostname | string }}"
mtrgen_routed: "{{ mtrgen_wave.routed if mtrgen_check_routes | default(true) | bool else [] }}"
mtrgen_bird_options: >-
  {{ ['--config', hostvars[mtrgen_router].mtrgen_bird_config | default('/etc/bird/bird.conf'),
  '--socket', hostvars[mtrgen_router].mtrgen_bird_socket | default('')] }}
mtrgen_bird_path: "{{ mtrgen_bird_tool | default('/usr/local/sbin/mtrgen-bird') }}"

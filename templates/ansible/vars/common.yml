---
# Not settings: those are read with a default where they are used, so that an inventory can set them.
mtrgen_router: "{{ inventory_hostname | string }}"
mtrgen_answer: "{{ mtrgen_asked.stdout | from_json if mtrgen_asked.rc | default(1) == 0 else mtrgen_no_answer }}"
mtrgen_no_answer:
  stop: true
  changed: false
  say: [rollout.mjs did not run. It needs Node.js 20 or later on this machine; mtrgen_node can give its path.]
mtrgen_routed: "{{ mtrgen_wave.routed if mtrgen_check_routes | default(true) | bool else [] }}"
mtrgen_bird_options: >-
  {{ ['--config', hostvars[mtrgen_router].mtrgen_bird_config | default('/etc/bird/bird.conf'),
  '--socket', hostvars[mtrgen_router].mtrgen_bird_socket | default('')] }}
mtrgen_bird_path: "{{ mtrgen_bird_tool | default('/usr/local/sbin/mtrgen-bird') }}"

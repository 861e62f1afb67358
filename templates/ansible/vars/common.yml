---
# Not settings: those are read with a default where they are used, so that an inventory can set them.
mtrgen_router: "{{ inventory_hostname | string }}"
mtrgen_routed: >-
  {{ mtrgen_wave.routed if mtrgen_wave.subject != 'routes' or mtrgen_check_routes | default(true) | bool else [] }}
mtrgen_bird_options: >-
  {{ ['--config', hostvars[mtrgen_router].mtrgen_bird_config | default('/etc/bird/bird.conf'),
  '--socket', hostvars[mtrgen_router].mtrgen_bird_socket | default('')] }}
mtrgen_bird_path: "{{ mtrgen_bird_tool | default('/usr/local/sbin/mtrgen-bird') }}"
mtrgen_comment: mtrgen {{ mtrgen_job }} {{ mtrgen_stage }}
mtrgen_pushing: "{{ mtrgen_job in ['deploy', 'rollback'] }}"
# A commit or a save can take minutes, and Ansible allows 30 seconds. A longer time of the operator's holds.
mtrgen_command_seconds: >-
  {{ [300, hostvars[mtrgen_router].ansible_command_timeout | default(0) | int,
  lookup('ansible.builtin.config', 'PERSISTENT_COMMAND_TIMEOUT') | int] | max }}

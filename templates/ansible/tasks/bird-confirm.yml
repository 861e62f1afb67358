---
- name: Confirm the change (BIRD)
  ansible.builtin.command:
    argv: "{{ ['python3', '-'] + mtrgen_bird_options + ['confirm', '--wait', mtrgen_bird_wait | default(120) | string] }}"
    stdin: "{{ lookup('ansible.builtin.file', playbook_dir + '/files/bird-tool.py') }}"
  become: true
  changed_when: true

# BIRD reads its own file again after a reboot. The marking, the rule and the queues need this to come back with it.
- name: See whether systemd runs (BIRD)
  ansible.builtin.stat:
    path: /run/systemd/system
  register: mtrgen_bird_systemd
  when: mtrgen_bird_service | default('bird') | length > 0

- name: Warn of a router without systemd (BIRD)
  ansible.builtin.debug:
    msg: "Warning: have {{ mtrgen_bird_path }} restore run at boot, before BIRD starts, or the marking and queues will be lost."
  when: not mtrgen_bird_systemd.stat.exists | default(true)

- name: Restore the kernel's part whenever BIRD starts
  become: true
  when: mtrgen_bird_systemd.stat.exists | default(false)
  vars:
    mtrgen_bird_drop_ins: /etc/systemd/system/{{ mtrgen_bird_service | default('bird') }}.service.d
    mtrgen_bird_restore: "{{ mtrgen_bird_path }} {{ mtrgen_bird_options | map('to_json') | join(' ') }} restore"
  block:
    - name: Make the folder for drop-ins
      ansible.builtin.file:
        path: "{{ mtrgen_bird_drop_ins }}"
        state: directory
        mode: "0755"

    # `+` runs it as root. `-` lets BIRD start even if a queue's interface is gone.
    # It runs twice because systemd may kill what the first run leaves behind to wait for the BGP routes.
    - name: Write the drop-in
      ansible.builtin.copy:
        content: |
          [Unit]
          Wants=network-online.target
          After=network-online.target nftables.service

          [Service]
          ExecStartPre=-+{{ mtrgen_bird_restore }}
          ExecStartPost=-+{{ mtrgen_bird_restore }}
        dest: "{{ mtrgen_bird_drop_ins }}/mtrgen.conf"
        mode: "0644"
      register: mtrgen_bird_drop_in

    - name: Have systemd read it # noqa: no-handler
      ansible.builtin.systemd:
        daemon_reload: true
      when: mtrgen_bird_drop_in is changed

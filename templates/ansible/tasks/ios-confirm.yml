---
- name: Save the running config (IOS)
  cisco.ios.ios_config:
    save_when: always
  vars:
    ansible_connection: ansible.netcommon.network_cli
    ansible_network_os: cisco.ios.ios

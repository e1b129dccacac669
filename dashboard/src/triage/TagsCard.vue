<script setup lang="ts">
import type { IssueDetails, TagSplits } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import SplitList from '../issue/SplitList.vue'
import { plural } from '../ui/format.ts'

const KEYS_AT_FIRST = 5

const { issue } = defineProps<{ issue: IssueDetails }>()
const splits = useResource<TagSplits>(() => apiUrl(['issues', issue.id, 'tags']))

const tags = computed(() => splits.data?.tags ?? [])
const showsAll = ref(false)
const issuesWith = (tag: string) => ({ path: '/issues', query: { project: issue.project, status: 'all', tag } })
</script>

<template>
  <section v-if="tags.length > 0" class="card">
    <header><h2>Tags</h2></header>
    <div class="card-body stack">
      <SplitList
        v-for="{ key, values } in showsAll ? tags : tags.slice(0, KEYS_AT_FIRST)"
        :key
        :title="key"
        :split="values"
        :total="issue.count"
        :link-to="(value) => issuesWith(`${key}:${value}`)"
      />
      <button v-if="tags.length > KEYS_AT_FIRST && !showsAll" class="button" @click="showsAll = true">
        Show {{ plural(tags.length - KEYS_AT_FIRST, 'more tag') }}
      </button>
    </div>
  </section>
</template>
